#pragma once

#include "core/bounds/stage.hpp"
#include "core/bounds/weighted/weight_rule.hpp"

namespace boundscope {

/// HQ(b, a) = R(b, a) + discount x the sum over o of Pr(o | b, a) max over a' of the sum of w_j Q(b_j, a'),
/// where the rule chooses weights w with the sum of w_j b_j equal to the posterior.
///
/// A rule that follows the values is solved by strategy iteration: choose all weights, sweep with them fixed,
/// and repeat. The first sweep after a choice applies the true operator, so its residual certifies the
/// precision.
BoundOutcome tighten_by_weights(Stage& stage, WeightRule rule);

}  // namespace boundscope
