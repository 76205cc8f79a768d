#pragma once

#include "core/bounds/stage.hpp"

namespace boundscope {

/// HQ(s, a) = R(s, a) + discount x the sum over o of max over a' of the sum over s' of Pr(o, s' | s, a) Q(s',
/// a'). The value at a belief b is the largest b . Q(., a).
BoundOutcome tighten_to_fib(Stage& stage);

}  // namespace boundscope
