#pragma once

#include "core/model/objective.hpp"
#include "core/model/pomdp.hpp"

namespace boundscope {

/// The model that an objective is about. Without a goal, or if it is posed already, that is `model` itself.
///
/// Under a goal it has the same states and actions. The states that end an episode absorb, earn nothing, and
/// have observations of their own, after the others. A probability has no rewards besides
/// Objective::terminal, and the least one counts as a cost. It copies the model, so keep it off the GUI
/// thread.
ModelPtr posed(const ModelPtr& model, const Objective& objective);

/// Whether values are rewards or costs once the model is posed.
ValueKind values_under(const Pomdp& model, const Objective& objective);

/// The states that every action stays in and earns nothing in, in ascending order.
std::vector<Index> resting_states(const Pomdp& model);

}  // namespace boundscope
