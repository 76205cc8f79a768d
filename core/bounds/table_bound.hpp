#pragma once

#include "core/bounds/bound.hpp"
#include "core/bounds/one_step_beliefs.hpp"
#include "core/bounds/q_table.hpp"
#include "core/model/margin.hpp"

namespace boundscope {

/// A bound that is held as a table of Q. Its first rows are the states; with one-step beliefs, it has all of
/// B.
class TableBound : public Bound {
public:
    TableBound(ModelPtr model, const Objective& objective, QTable table,
               std::shared_ptr<const OneStepBeliefs> beliefs = {});

    /// As action_values, but never with a linear program, and so perhaps looser.
    virtual std::vector<double> quick_action_values(BeliefView belief) const { return action_values(belief); }

    const Pomdp& model() const { return *model_; }
    const ModelPtr& model_ptr() const { return model_; }
    const Objective& objective() const { return objective_; }
    /// Bounds for exactly the rows' beliefs. Arithmetic on them needs `padded` instead.
    const QTable& table() const { return table_; }
    /// See pad_table. The margin does for any belief.
    const QTable& padded() const { return padded_; }
    const Margin& margin() const { return margin_; }
    /// Null for QMDP and FIB.
    const std::shared_ptr<const OneStepBeliefs>& beliefs() const { return beliefs_; }

    /// Per action, a bound at the belief that `weights` over the table's rows make up.
    std::vector<double> mixed(SparseView weights) const;
    /// A branch whose posterior is written as `weights` over the table's rows.
    BackupBranch branch_of(double probability, BeliefView posterior, SparseView weights,
                           Index next_action) const;
    Backup backup_of(BeliefView belief, Index action, std::vector<BackupBranch> branches) const;

private:
    ModelPtr model_;
    Objective objective_;
    Margin margin_;
    QTable table_;
    QTable padded_;
    std::shared_ptr<const OneStepBeliefs> beliefs_;
};

using TableBoundPtr = std::shared_ptr<const TableBound>;

/// A bound on the value at the model's start, from a table on the states or, given `beliefs`, on B.
double start_value(const Pomdp& model, const QTable& table, const OneStepBeliefs* beliefs);

}  // namespace boundscope
