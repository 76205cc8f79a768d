#pragma once

#include "core/bounds/stage.hpp"

namespace boundscope {

/// In each state, the largest reward that can be reached, earned at every step: where QMDP starts.
BoundOutcome trivial_bound(const ModelPtr& model, const Objective& objective);

/// QMDP (Littman, Cassandra and Kaelbling, 1995):
///
///   HQ(s, a) = R(s, a) + γ Σ_s' T(s' | s, a) max_a' Q(s', a')          V(b) = max_a Σ_s b(s) Q(s, a)
///
/// This is the optimal value of an agent who is told the state after every action. It could ignore what it is
/// told, so it earns at least what the real agent does.
BoundOutcome tighten_to_qmdp(Stage& stage);

}  // namespace boundscope
