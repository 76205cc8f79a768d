#pragma once

#include <algorithm>
#include <cmath>

namespace boundscope {

/// What a relative gap is relative to. The floor lets a model whose value is 0 converge.
inline double gap_divisor(double policy_value) {
    return std::max(std::abs(policy_value), 1e-6);
}

/// When a solver is done.
struct GapGoal {
    double precision = 1e-3;
    bool absolute = false;

    double allowed_gap(double lower) const { return absolute ? precision : precision * gap_divisor(lower); }
};

}  // namespace boundscope
