#pragma once

#include "core/goals/upper/exact_loops.hpp"
#include "core/goals/upper/lowering.hpp"

namespace boundscope::goals {

/// Takes the graph's values down as far as its mixtures allow, and notes each posterior's best action.
///
/// Fixing the lowest mixture for each posterior and action leaves a finite MDP. Each of its end components is
/// worth its best way out. That includes the states that one of its mixtures may leak to, since a leak of any
/// size can be waited for. `gap` says how fine to be; at 0 nothing is held fixed.
Lowered settle(UpperGraph& graph, ExactLoops& loops, double gap, bool solves, Budget& budget);

/// The same for these posteriors alone.
Lowered settle_part(UpperGraph& graph, ExactLoops& loops, std::span<const Index> posteriors, double gap,
                    Budget& budget);

}  // namespace boundscope::goals
