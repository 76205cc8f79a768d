#pragma once

#include "core/bounds/table_bound.hpp"
#include "core/solvers/solver_point.hpp"
#include "core/solvers/tuning.hpp"

namespace boundscope {

/// What a solver knows about its upper bound, in the original model's states.
struct ValuedPoints {
    /// By steps to go.
    std::vector<QTable> state_values;
    /// A row for each point.
    QTable values;
    std::vector<SolverPoint> points;
    std::size_t entry_count = 0;
    std::size_t most_entries = shared_tuning.most_result_entries;

    /// What a point takes besides its belief, in entries.
    static constexpr std::size_t entries_per_point = 16;

    bool is_full() const {
        return points.size() >= shared_tuning.most_result_points ||
               entry_count + entries_per_point * points.size() >= most_entries;
    }
    void add(SolverPoint point, std::span<const double> action_values);
    /// Takes over what another solver knows about the same model.
    void add_all(ValuedPoints other);
    /// Lowers the values of a unit belief.
    void tighten_state(Index state, Index steps, std::span<const double> action_values);
};

/// A solver's upper bound at any belief: the best mixture of its points, or the bound that it started from.
class PointBound final : public Bound {
public:
    /// For the starting bound's steps to go.
    PointBound(TableBoundPtr start_bound, std::shared_ptr<const ValuedPoints> known);

    BoundPtr at_steps(Index steps) const override {
        return std::make_shared<PointBound>(start_bound_->layer(steps), known_);
    }
    std::vector<double> action_values(BeliefView belief) const override;
    Backup explain(BeliefView belief, Index action) const override;

private:
    /// Per action, weights over the rows of values_.
    std::vector<SparseVector> mixtures_for(BeliefView belief) const;
    std::vector<double> mixed(SparseView weights) const;
    BeliefView point_at(Index point) const { return known_->points[points_[point]].belief; }
    BackupBranch branch_for(BeliefView posterior) const;

    TableBoundPtr start_bound_;
    std::shared_ptr<const ValuedPoints> known_;
    /// The numbers of the points that have these steps to go.
    std::vector<Index> points_;
    /// Padded: the states, and then those points.
    QTable values_;
    /// Per point and action, what the point saves over its unit beliefs.
    QTable gains_;
};

}  // namespace boundscope
