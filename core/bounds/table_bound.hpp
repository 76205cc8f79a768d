#pragma once

#include <functional>

#include "core/bounds/bound.hpp"
#include "core/bounds/one_step_beliefs.hpp"
#include "core/bounds/q_table.hpp"
#include "core/model/margin.hpp"

namespace boundscope {

/// A bound's tables of Q. Their first rows are the states; with one-step beliefs, they have all of B.
struct BoundTables {
    ModelPtr model;
    Objective objective;
    /// Null for QMDP and FIB.
    std::shared_ptr<const OneStepBeliefs> beliefs;
    /// By steps to go.
    std::function<std::shared_ptr<const QTable>(Index)> at;
};

/// A bound that is held as tables, seen with so many steps to go.
class TableBound : public Bound {
public:
    TableBound(BoundTables tables, Index steps);

    virtual std::shared_ptr<const TableBound> layer(Index steps) const = 0;
    BoundPtr at_steps(Index steps) const final { return layer(steps); }

    /// As action_values, but never with a linear program, and so perhaps looser.
    virtual std::vector<double> quick_action_values(BeliefView belief) const { return action_values(belief); }

    const Pomdp& model() const { return *tables_.model; }
    const ModelPtr& model_ptr() const { return tables_.model; }
    const Objective& objective() const { return tables_.objective; }
    const std::shared_ptr<const OneStepBeliefs>& beliefs() const { return tables_.beliefs; }
    const BoundTables& tables() const { return tables_; }
    Index steps() const { return steps_; }

    /// Bounds for exactly the rows' beliefs.
    const QTable& table() const { return *table_; }
    /// The table for after an action, ready for arithmetic: see pad_table. The margin does for any belief.
    const QTable& next_padded() const { return next_padded_ ? *next_padded_ : padded_; }
    const Margin& margin() const { return margin_; }

    /// Per action, a bound at the belief that `weights` over the table's rows make up; and the same after an
    /// action.
    std::vector<double> mixed(SparseView weights) const;
    std::vector<double> next_mixed(SparseView weights) const;
    /// A branch whose posterior is written as `weights` over the table's rows.
    BackupBranch branch_of(double probability, BeliefView posterior, SparseView weights,
                           Index next_action) const;
    Backup backup_of(BeliefView belief, Index action, std::vector<BackupBranch> branches) const;

private:
    BoundTables tables_;
    Index steps_;
    Margin margin_;
    std::shared_ptr<const QTable> table_;
    QTable padded_;
    /// With a horizon only.
    std::optional<QTable> next_padded_;
};

using TableBoundPtr = std::shared_ptr<const TableBound>;

/// A bound on the value at the model's start, from a table on the states or, given `beliefs`, on B.
/// `rounds_down` takes the margin off instead.
double start_value(const Pomdp& model, const QTable& table, const OneStepBeliefs* beliefs,
                   bool rounds_down = false);

}  // namespace boundscope
