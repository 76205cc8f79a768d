#pragma once

#include <span>

#include "core/model/pomdp.hpp"

/// What can be chosen at a belief. The states of a belief that the agent can hold all offer the same actions.
/// Those of a typed one may not, and then an action counts if any of them offers it.
namespace boundscope {

bool is_offered(const Pomdp& model, BeliefView belief, Index action);
std::vector<Index> offered_actions(const Pomdp& model, BeliefView belief);
/// The first of the largest. `values` has one for every action.
Index best_offered_action(const Pomdp& model, BeliefView belief, std::span<const double> values);

}  // namespace boundscope
