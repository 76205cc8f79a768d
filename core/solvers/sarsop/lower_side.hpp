#pragma once

#include "core/solvers/planner.hpp"
#include "core/solvers/sarsop/belief_tree.hpp"
#include "core/support/parallel.hpp"

namespace boundscope::sarsop {

/// Backups and pruning of the alpha vectors.
///
/// A pruned vector leaves the searches, but stays as long as another was built from it. So each vector is at
/// most the backup of vectors that are kept, and the policy made of them all earns the lower bound.
class LowerSide {
public:
    LowerSide(const BlockModel& blocks, BeliefTree& tree, const QTable& blind);

    void set_gap(double gap) { care_ = SearchCare::for_gap(gap, plans_.blocks()); }
    /// Brings the node's best plan up to date, and returns its value.
    double refresh(Index id);
    /// The same for the outcomes of one of its choices.
    void refresh(Choice& choice, const Outcomes& outcomes);
    /// Skips the actions whose upper bounds are beaten.
    void back_up(Index id, std::span<const double> action_uppers);

    bool is_pruning_due() const { return plans_.shelved_count() >= next_pruning_; }
    /// Keeps the vectors that are best at one of the nodes, or within a small distance of where they were
    /// made.
    void prune(const std::vector<Index>& nodes, Budget& budget);
    /// Earns the values of the roots.
    PolicyPtr policy(const std::vector<Index>& roots);
    double work() const { return planners_.sum(&Planner::work); }

private:
    PolicyPtr as_controller(const std::vector<bool>& is_active, std::span<const Index> start_plans,
                            double value);
    bool is_dominated_nearby(Index plan, Index witness) const;

    BeliefTree& tree_;
    PlanSet plans_;
    /// The node at which each plan was made.
    std::vector<Index> witnesses_;
    PerThread<Planner> planners_;
    SearchCare care_;
    std::size_t next_pruning_;
};

}  // namespace boundscope::sarsop
