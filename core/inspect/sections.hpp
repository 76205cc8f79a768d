#pragma once

#include <array>

#include "core/bounds/bound.hpp"
#include "core/model/objective.hpp"
#include "core/model/pomdp.hpp"
#include "core/policy/policy.hpp"

/// Lines and triangles through the beliefs. Their samples come coarse first, so that a view fills in evenly.
namespace boundscope {

/// Shares from 0 to 1: the ends, the middle, the quarters, and so on, 2^levels + 1 in all.
std::vector<double> line_samples(unsigned levels);

/// How many `steps` of the whole each corner gets.
using TriangleSample = std::array<Index, 3>;
/// `steps` is a power of two.
std::vector<TriangleSample> triangle_samples(Index steps);
Belief belief_in_triangle(const std::array<Belief, 3>& corners, const TriangleSample& sample);

struct PolicyReading {
    /// What it promises, as a reward.
    double value = 0.0;
    /// Nothing where it has no vector for all of the belief, promises nothing, or the episode has ended.
    std::optional<Index> action;
};

/// Of the policy that promises most. Nothing without policies.
std::optional<PolicyReading> best_policy_reading(const Pomdp& model, const Objective& objective,
                                                 const std::vector<PolicyPtr>& policies, BeliefView belief);

/// What it earns, at least, to take the action and then follow the policy. It is rounded down.
/// Without a number of steps to go, it is for the whole horizon.
double policy_action_value(const Pomdp& model, const Objective& objective, const Policy& policy,
                           BeliefView belief, Index action, std::optional<Index> steps = {});

/// Of the gap between `baseline` and `policy_value`, the share that `bound` closes. Nothing where there is no
/// gap.
std::optional<double> share_closed(double baseline, double bound, double policy_value);

}  // namespace boundscope
