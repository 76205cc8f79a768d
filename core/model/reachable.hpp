#pragma once

#include "core/model/pomdp.hpp"

namespace boundscope {

/// Per state, whether some actions can lead there from the start.
std::vector<bool> reachable_states(const Pomdp& model);

}  // namespace boundscope
