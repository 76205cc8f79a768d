#pragma once

#include <limits>

#include "core/prover/settle.hpp"
#include "core/solvers/solver.hpp"

namespace boundscope {

/// A solver's upper proof while it is being written, in the original model's states. It begins as the
/// starting bound's, or as the one that was last settled, since the solver's values rest on those.
struct UpperDraft {
    proof::UpperProof proof;
    /// By the solver's own number, the row of each point that has one.
    std::vector<Index> point_rows;

    Index row_of_point(Index id) const { return id < point_rows.size() ? point_rows[id] : no_index; }
};

/// Begins a solver's drafts, and keeps the one that was last settled.
class UpperLedger {
public:
    explicit UpperLedger(SolverSetup setup) : setup_(std::move(setup)) {}

    /// With the states lowered to `unit_values`.
    UpperDraft begin(const UnitValues& unit_values) const;
    /// Gives the point a row unless it has one, and lowers it to `values`, which are by steps and action.
    /// Returns whether the row is new.
    bool write_point(UpperDraft& draft, Index id, BeliefView belief, proof::Steps steps,
                     std::span<const double> values) const;
    /// Ends the list of links that is being written.
    void close_backup(UpperDraft& draft, proof::Entry entry, proof::Steps steps) const;

    /// Settles the draft, and keeps it if that succeeds.
    prover::Settled settle(UpperDraft draft, Budget& budget);
    /// What settling has proven at the start; infinite before.
    double settled_value() const { return settled_value_; }
    /// The next two are for after a success. The second is empty for a point that was not written.
    std::span<const double> settled_state(Index state) const;
    std::span<const double> settled_point(Index id) const;

private:
    std::span<const double> settled_row(Index row) const;

    SolverSetup setup_;
    std::optional<UpperDraft> settled_;
    double settled_value_ = std::numeric_limits<double>::infinity();
};

}  // namespace boundscope
