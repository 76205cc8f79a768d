#pragma once

#include "core/solvers/controller.hpp"

namespace boundscope {

/// A small certified controller that earns at least `to_earn` at the start, made of some of the active plans;
/// nothing if none is found within the limits.
///
/// A plan's vector counts on the very plans that it was built from, and those on older ones, so all of them
/// must be kept to earn it. The few that episodes really meet, linked to each other, mostly earn more.
std::optional<PlanController> condense(const PlanSet& plans, double to_earn, std::size_t most_nodes,
                                       double most_work);

}  // namespace boundscope
