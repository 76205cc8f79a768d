#pragma once

#include "core/solvers/block_updater.hpp"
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
    const BlockOutcomes& best_outcomes() const { return *best_outcomes_; }

    double work() const { return work_ + static_cast<double>(updaters_[0].work() + updaters_[1].work()); }
    const QTable& unit_values(Index steps) const { return sawteeth_[steps].unit_values(); }
    UnitValues all_unit_values() const {
        return [this](Index state, Index steps) { return unit_values(steps)[state]; };
    }

    /// Forgets the backups of all nodes but these, the states, and those that any of them rest on.
    void keep_only(std::span<const Index> nodes);
    /// Returns its work.
    double settle(Budget& budget);
    proof::UpperProof proof() const;

private:
    void refresh(Choice& choice, const BlockOutcomes& outcomes, const Sawtooth& sawtooth);
    /// Lowers the node to the largest of its choices.
    void conclude(Index id, double largest);

    SolverSetup setup_;
    BeliefTree& tree_;
    std::span<const Index> roots_;
    /// The starting bound at each root.
    std::vector<double> start_values_;
    /// By steps to go.
    std::vector<Sawtooth> sawteeth_;
    UpperLedger ledger_;
    /// One holds the best action's outcomes while the other tries the next.
    std::array<BlockUpdater, 2> updaters_;
    const BlockOutcomes* best_outcomes_ = nullptr;
    PerThread<Sawtooth::Scratch> scratch_;
    double work_ = 0.0;
    double value_;
};

}  // namespace boundscope::sarsop
