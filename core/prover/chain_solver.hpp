#pragma once

#include "core/model/sparse.hpp"
#include "core/support/budget.hpp"

namespace boundscope::prover {

/// x = constants + weights x, with weights that are not negative: a Markov chain with rewards. A row may list
/// a column more than once.
struct Chain {
    SparseRows weights;
    std::vector<double> constants;

    void clear() {
        weights.clear();
        constants.clear();
    }
};

/// Improves the guess `x` until, where all goes well, each equation holds up to the rounding of its own
/// terms. Unlike sweeps, it takes no longer as the discount nears 1. It solves one strongly connected
/// component at a time, so that huge values cannot disturb those that do not depend on them.
///
/// Returns its work, roughly in nanoseconds; nothing when the budget ends or the chain has no finite
/// solution.
std::optional<double> solve_chain(const Chain& chain, std::span<double> x, Budget& budget);

}  // namespace boundscope::prover
