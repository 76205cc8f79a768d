#pragma once

#include "core/solvers/sarsop/belief_tree.hpp"
#include "core/solvers/upper_ledger.hpp"

namespace boundscope::sarsop {

/// Writes the nodes that the roots and the states rest on, with a backup for each choice that has had one. An
/// edge offers its witness, and `with_children` its child too: that closes the cycles which settling needs.
UpperDraft draft_of(const BeliefTree& tree, std::span<const Index> roots, const UnitValues& unit_values,
                    const SolverSetup& setup, const UpperLedger& ledger, bool with_children);

}  // namespace boundscope::sarsop
