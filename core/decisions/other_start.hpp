#pragma once

#include "core/model/pomdp.hpp"

namespace boundscope {

/// A copy of the model that starts at the belief. Fully observed variables are seen before the first action,
/// so a belief that spans their values becomes a start belief for each.
ModelPtr with_start(const Pomdp& model, BeliefView belief);

}  // namespace boundscope
