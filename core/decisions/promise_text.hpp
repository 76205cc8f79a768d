#pragma once

#include "core/model/pomdp.hpp"

namespace boundscope {

/// What a policy earns, given as a reward: "a reward of at least 19.3713", or "a probability of at most
/// 0.25".
std::string promise_text(const Pomdp& model, double reward, int digits = 7);

}  // namespace boundscope
