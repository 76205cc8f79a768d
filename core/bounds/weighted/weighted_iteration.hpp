#pragma once

#include "core/bounds/stage.hpp"
#include "core/bounds/weighted/weight_rule.hpp"

namespace boundscope {

/// The weighted bounds (Krale et al., 2025), on the one-step beliefs B:
///
///   HQ(b, a) = R(b, a) + γ Σ_o Pr(o | b, a) max_a' Σ_j w_j Q(b_j, a'),   where Σ_j w_j b_j is the posterior
///   b_bao
///
/// The optimal Q is convex in the belief, so any such weights w >= 0 give a bound. The rule only decides how
/// tight.
BoundOutcome tighten_by_weights(Stage& stage, WeightRule rule);

}  // namespace boundscope
