#pragma once

#include "core/model/pomdp.hpp"

namespace boundscope {

/// Per state, whether some actions can lead there from the start.
std::vector<bool> reachable_states(const Pomdp& model);

/// Per state, the largest of `scores` over the states that can be reached from it, itself included. Only
/// `action` is taken, where one is given.
std::vector<double> largest_reachable(const Pomdp& model, std::span<const double> scores,
                                      std::optional<Index> action = {});

/// Per state, the least over all states of `counts` there plus the steps that it takes to get there. The
/// counts must be 0, 1 or no_index, which stands for never.
std::vector<Index> fewest_steps(const Pomdp& model, std::vector<Index> counts);

}  // namespace boundscope
