#pragma once

#include <optional>

#include "core/bounds/q_table.hpp"
#include "core/model/pomdp.hpp"
#include "core/support/budget.hpp"

namespace boundscope {

/// What a table on the states is the value of, if they are seen.
enum class Guessed { BestPolicy, LossOfWorstPolicy, LossOfRepeating };

/// The fixed point of a large table, without a proof; nothing where that is not found quickly.
///
/// A certified sweep passes over several tables and carries a value one step. This works in place on one
/// value per state, in turn forward and backward, and solves self-loops out. Where ways are long and cycles
/// do not pay, it ends in a few passes, and then one sweep proves it.
std::optional<QTable> first_guess(const Pomdp& model, double discount, Guessed what, Budget& budget);

}  // namespace boundscope
