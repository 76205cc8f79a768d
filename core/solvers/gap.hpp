#pragma once

#include <cmath>

#include "core/support/numbers.hpp"

namespace boundscope {

/// When a solver is done.
struct GapGoal {
    double precision = 1e-3;
    bool absolute = false;

    double allowed_gap(double lower) const { return absolute ? precision : precision * std::abs(lower); }
    bool is_met(double lower, double upper) const {
        const double gap = difference_above(upper, lower);
        return gap == 0.0 || (absolute ? gap : quotient_above(gap, std::abs(lower))) <= precision;
    }
};

}  // namespace boundscope
