#pragma once

#include "core/solvers/lockstep.hpp"
#include "core/solvers/sarsop/belief_tree.hpp"
#include "core/support/parallel.hpp"

namespace boundscope::sarsop {

/// Backups and pruning of the alpha vectors.
///
/// A pruned vector leaves the searches, but stays as long as another was built from it. So each vector is at
/// most the backup of vectors that are kept, and the policy made of them all earns the lower bound.
class LowerSide {
public:
    LowerSide(PlanSet blind, BeliefTree& tree, std::span<const Index> roots);

    /// At the start, and at a node. Both are rounded down.
    double value() const { return value_; }
    double promised_at(Index id);

    void set_gap(double gap) { care_ = SearchCare::for_gap(gap, plans_.blocks()); }
    /// Brings the node's best plan up to date, and returns its value.
    double refresh(Index id);
    /// The same for the outcomes of one of its choices.
    void refresh(const Node& node, Choice& choice, const BlockOutcomes& outcomes);
    /// From its end. It skips the actions whose upper bounds are beaten, which are given by node and action.
    void back_up_path(std::span<const Index> path, std::span<const double> action_uppers, Budget& budget);

    bool is_pruning_due() const { return plans_.active_count() >= next_pruning_; }
    /// Keeps the vectors that are best at one of the nodes, or within a small distance of where they were
    /// made.
    void prune(const std::vector<Index>& nodes, Budget& budget);
    /// Adds the nodes of two controllers where they earn more: the active plans linked to each other, and one
    /// for the beliefs that trials visit most. Returns its work.
    double settle(Budget& budget);

    /// As TrialSolver::adopt.
    void adopt(const FoundPlans& certified);
    FoundPlans found_plans() const {
        return {plans_, start_plans_, [this](Index id) { return tree_.belief(witnesses_[id]); }};
    }
    /// It may spend a share of `search_work` on making it small.
    PolicyPtr policy(double search_work);
    proof::Controller proof() const {
        return plans_.as_proof(plans_.reached_from(start_plans_), start_plans_);
    }
    double work() const { return backups_.sum(&PointBackup::work); }

private:
    void back_up(Index id, std::span<const double> action_uppers);
    PlanLayer layer_after(Index steps) const {
        return {plans_, plans_.blocks().objective().steps_after(steps)};
    }
    void review_start();
    PlanController as_controller();
    /// `witness_of` gives the node that each plan is for, other than the blind ones.
    void adopt_better(const PlanController& certified, const std::function<Index(Index)>& witness_of);
    bool is_dominated_nearby(Index plan, Index witness) const;

    BeliefTree& tree_;
    std::span<const Index> roots_;
    PlanSet plans_;
    /// The plans that promise value_.
    std::vector<Index> start_plans_;
    double value_ = -std::numeric_limits<double>::infinity();
    /// The node at which each plan was made, or for which it was adopted.
    std::vector<Index> witnesses_;
    PerThread<PointBackup> backups_;
    Lockstep lockstep_;
    SearchCare care_;
    std::size_t next_pruning_;
};

}  // namespace boundscope::sarsop
