#pragma once

#include "core/bounds/stage.hpp"

namespace boundscope {

/// The fast informed bound (Hauskrecht, 2000):
///
///   HQ(s, a) = R(s, a) + γ Σ_o max_a' Σ_s' Pr(o, s' | s, a) Q(s', a')          V(b) = max_a Σ_s b(s) Q(s, a)
///
/// This is the optimal value of an agent who is told each state one step late, which can only help. It is at
/// most QMDP, since a maximum of sums is at most the sum of the maxima.
BoundOutcome tighten_to_fib(Stage& stage);

/// Whether it would take seconds, which a solver had better spend on a first policy.
bool is_fib_slow(const Pomdp& model);

}  // namespace boundscope
