#pragma once

#include "core/model/sparse.hpp"

namespace boundscope {

/// A distribution over states: positive entries that sum to 1.
using Belief = SparseVector;
using BeliefView = SparseView;

/// In nats.
double entropy(BeliefView belief);

/// (1 - share) x first + share x second.
Belief mix(BeliefView first, BeliefView second, double share);

/// Without the states below `share` of the likeliest one, and normalised.
Belief without_light_states(BeliefView belief, double share);

Belief uniform_belief(Index state_count);

}  // namespace boundscope
