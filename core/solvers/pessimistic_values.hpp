#pragma once

#include "core/bounds/q_table.hpp"
#include "core/solvers/block_model.hpp"

/// Tables of lower bounds per state and action, by steps to go. They hold however early the budget ends.
namespace boundscope {

/// What it earns to repeat the action for ever.
std::vector<QTable> blind_values(const BlockModel& blocks, Budget& budget);

/// The least that any policy earns after the action.
std::vector<QTable> worst_values(const BlockModel& blocks, Budget& budget);

}  // namespace boundscope
