#pragma once

#include "core/bounds/bound.hpp"
#include "core/policy/policy.hpp"

/// What a run with a horizon says about the shorter ones, which end in the same terminal values.
namespace boundscope {

/// Those worth drawing, from 1 to `horizon`: all, or of very many the first and an even spread. Each takes a
/// layer's tables, so they come coarse first.
std::vector<Index> horizon_samples(Index horizon);

/// Both are rewards at the model's start, with these steps to go, and rounded outward.
double bound_at_start(const Pomdp& model, const Bound& bound, Index steps);
double policy_at_start(const Pomdp& model, const Policy& policy, Index steps);

}  // namespace boundscope
