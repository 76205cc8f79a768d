#pragma once

#include "core/run/run_result.hpp"

namespace boundscope {

/// Whether the bound's action values are linear in the belief, and so are alpha vectors.
bool has_greedy_policy(BoundKind kind);

/// Takes the action that QMDP or FIB rates best. That rating is optimistic, so it carries no guarantee.
PolicyPtr greedy_policy(const Pomdp& model, const Objective& objective, const BoundPtr& bound);

}  // namespace boundscope
