#pragma once

#include "core/bounds/stage.hpp"

namespace boundscope {

/// The largest reward, earned for ever: where QMDP starts.
BoundOutcome trivial_bound(const ModelPtr& model, double discount);

/// HQ(s, a) = R(s, a) + discount x the sum over s' of T(s' | s, a) max over a' of Q(s', a').
/// The value at a belief b is the largest b . Q(., a).
BoundOutcome tighten_to_qmdp(Stage& stage);

}  // namespace boundscope
