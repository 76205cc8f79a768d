#pragma once

#include "core/proof/certificate.hpp"

namespace boundscope::proof {

/// Where the values of an UpperProof lie: row after row, within a row by steps to go, and within those by
/// action.
class Layers {
public:
    Layers(const UpperProof& proof, const Pomdp& model, const Objective& objective)
        : proof_(proof),
          all_{0, objective.steps_at_start()},
          states_(model.state_count()),
          actions_(model.action_count()) {
        for (Index row = 0; row < states_ + proof.points.row_count(); ++row)
            firsts_.push_back(firsts_.back() + std::size_t{of_row(row).count()} * actions_);
    }

    Index row_count() const { return static_cast<Index>(firsts_.size() - 1); }
    std::size_t value_count() const { return firsts_.back(); }
    Steps of_row(Index row) const {
        return row < states_ || proof_.point_steps.empty() ? all_ : proof_.point_steps[row - states_];
    }
    Steps of_backup(std::size_t backup) const {
        return proof_.backup_steps.empty() ? all_ : proof_.backup_steps[backup];
    }

    std::size_t place(Index row, Index steps, Index action) const {
        return firsts_[row] + std::size_t{steps - of_row(row).first} * actions_ + action;
    }
    /// Of the values, or for a state also of the floors. The row must have all of these steps.
    std::span<const double> part(const std::vector<double>& table, Index row, Steps steps) const {
        return std::span(table).subspan(place(row, steps.first, 0), std::size_t{steps.count()} * actions_);
    }

private:
    const UpperProof& proof_;
    Steps all_;
    Index states_;
    Index actions_;
    std::vector<std::size_t> firsts_{0};
};

}  // namespace boundscope::proof
