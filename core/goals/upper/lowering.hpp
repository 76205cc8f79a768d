#pragma once

#include "core/goals/upper/relaxation.hpp"
#include "core/support/budget.hpp"

namespace boundscope::goals {

struct Lowering {
    double share = 0.0;
    /// Sweeps end once no value moves by more.
    double tolerance = 0.0;
    /// Whether to go on to the fixed point by policy iteration, where sweeps are slow. Infinite values are
    /// always tried so.
    bool solves = false;
};

struct Lowered {
    /// Roughly, in nanoseconds.
    double work = 0.0;
    /// Whether every value is as low as its choices allow.
    bool is_settled = true;
};

/// Lowers values, one strongly connected component after the other. A value is only ever set to at least what
/// each of its choices gives, padded. The relaxation should have no end components.
Lowered lower_values(Relaxation& relaxation, const Lowering& how, Budget& budget);

/// For each vertex, one of its best choices; among ties, one that is on a shortest way to an end.
std::vector<Index> greedy_choices(const Relaxation& relaxation, double share);

}  // namespace boundscope::goals
