#pragma once

#include "core/solvers/block_model.hpp"

namespace boundscope {

/// Sorts an action's observations into groups that say nearly the same about the next state. Returns the
/// first of each observation's group. Only those that always lead into one and the same block share a group,
/// and each block gets at most `most_groups`.
std::vector<Index> group_observations(const BlockModel& blocks, Index action, std::size_t most_groups,
                                      Budget& budget);

}  // namespace boundscope
