#pragma once

#include "core/model/belief_update.hpp"
#include "core/solvers/sarsop/sawtooth.hpp"
#include "core/solvers/upper_ledger.hpp"
#include "core/support/parallel.hpp"

namespace boundscope::sarsop {

/// Backups of the upper bound.
class UpperSide {
public:
    UpperSide(const SolverSetup& setup, BeliefTree& tree, std::span<const Index> roots, Budget& budget);

    /// At the start.
    double value() const;

    /// Gives a node its choices, valued by the starting bound.
    void expand(Index id);
    /// Values only fall, so it refreshes just the best action, until the best is a fresh one. Returns that
    /// action.
    Index back_up(Index id);
    void back_up_path(std::span<const Index> path, Budget& budget);
    /// Of the last backup's action.
    const Outcomes& best_outcomes() const { return *best_outcomes_; }

    double work() const { return work_; }
    void compact_if_due(Budget& budget);
    const QTable& unit_values() const { return sawtooth_.unit_values(); }

    /// Returns its work.
    double settle(Budget& budget);
    proof::UpperProof proof() const;

private:
    void refresh(Choice& choice, const Outcomes& outcomes);
    /// Lowers the node to the largest of its choices.
    void conclude(Index id, double largest);

    SolverSetup setup_;
    BeliefTree& tree_;
    std::span<const Index> roots_;
    /// The starting bound at each root.
    std::vector<double> start_values_;
    Sawtooth sawtooth_;
    UpperLedger ledger_;
    /// One holds the best action's outcomes while the other tries the next.
    std::array<BeliefUpdater, 2> updaters_;
    const Outcomes* best_outcomes_ = nullptr;
    PerThread<Sawtooth::Scratch> scratch_;
    double work_ = 0.0;
    std::size_t next_compaction_;
    double value_;
};

}  // namespace boundscope::sarsop
