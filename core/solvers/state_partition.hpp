#pragma once

#include "core/model/pomdp.hpp"
#include "core/support/budget.hpp"

namespace boundscope {

/// Splits the reachable states into the smallest blocks such that a belief inside one block is followed only
/// by beliefs inside one block. It finds what is fully observed, such as the rover's cell in RockSample,
/// without being told. Each block is in ascending order. A start belief may span blocks, unless
/// `holds_starts`.
std::vector<std::vector<Index>> partition_states(const Pomdp& model, Budget& budget,
                                                 bool holds_starts = false);

}  // namespace boundscope
