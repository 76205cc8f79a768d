#pragma once

#include "core/model/belief_update.hpp"
#include "core/solvers/sarsop/sawtooth.hpp"
#include "core/solvers/solver.hpp"
#include "core/support/parallel.hpp"

namespace boundscope::sarsop {

/// Backups of the upper bound.
class UpperSide {
public:
    UpperSide(const SolverSetup& setup, BeliefTree& tree, Budget& budget);

    /// Gives a node its choices, valued by the starting bound.
    void expand(Index id);
    /// Values only fall, so it refreshes just the best action, until the best is a fresh one. Returns that
    /// action.
    Index back_up(Index id);
    /// Of the last backup's action.
    const Outcomes& best_outcomes() const { return *best_outcomes_; }

    double work() const { return work_; }
    void compact_if_due(Budget& budget);
    const QTable& unit_values() const { return sawtooth_.unit_values(); }

private:
    void refresh(Choice& choice, const Outcomes& outcomes);

    SolverSetup setup_;
    BeliefTree& tree_;
    Sawtooth sawtooth_;
    /// One holds the best action's outcomes while the other tries the next.
    std::array<BeliefUpdater, 2> updaters_;
    const Outcomes* best_outcomes_ = nullptr;
    PerThread<Sawtooth::Scratch> scratch_;
    double work_ = 0.0;
    std::size_t next_compaction_ = 256;
};

}  // namespace boundscope::sarsop
