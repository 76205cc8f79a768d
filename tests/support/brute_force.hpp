#pragma once

#include "core/model/pomdp.hpp"

namespace boundscope::test {

/// Holds the optimal reward.
struct ExactRange {
    double least = 0.0;
    double most = 0.0;
};

/// Tries every action and observation to the horizon, in dense arithmetic that shares nothing with core, and
/// allows for the worst and the best that can follow.
ExactRange brute_force(const Pomdp& model, BeliefView belief, int horizon);
ExactRange brute_force_at_start(const Pomdp& model, int horizon);

}  // namespace boundscope::test
