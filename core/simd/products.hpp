#pragma once

#include "core/simd/rows.hpp"

/// FIB's backup as a product of dense matrices.
namespace boundscope::simd {

/// Observations are taken so many at a time, and next actions so many.
inline constexpr std::size_t product_observations = 8;
inline constexpr std::size_t product_actions = 4;
/// The number of weighted rows must be a multiple of this.
inline constexpr std::size_t product_rows = 3;

/// `terms` has, for each group of actions, each of `depth` next states, each action of the group and each
/// observation, the likelihood x the value. For each of `count` rows of `depth` weights, it adds to `out` the
/// sum over observations of the largest over actions of the sum of weight x term.
void add_best_products(const double* weights, std::size_t count, std::size_t depth, const double* terms,
                       std::size_t action_groups, double* out);

}  // namespace boundscope::simd
