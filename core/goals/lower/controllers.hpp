#pragma once

#include "core/goals/goal_model.hpp"
#include "core/policy/policy.hpp"
#include "core/proof/staying_game.hpp"

namespace boundscope::goals {

/// A node for a belief that promises only what every policy earns. Returns its number.
Index add_idle_node(const GoalModel& problem, BeliefView belief, proof::Controller& controller);

/// One that promises nothing at all.
proof::Controller idle_controller(const GoalModel& problem);

/// One that may miss the goal: it heads for `state`, as if it knew the way, and from there stays away as the
/// game says. Its values promise nothing, since a certificate has no word for infinity.
proof::Controller missing_controller(const GoalModel& problem, const proof::StayingGame& game, Index state,
                                     Index support);

PolicyPtr policy_of(const GoalModel& problem, const proof::Controller& controller);

}  // namespace boundscope::goals
