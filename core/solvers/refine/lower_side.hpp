#pragma once

#include <atomic>
#include <random>

#include "core/solvers/lockstep.hpp"
#include "core/support/parallel.hpp"

namespace boundscope::refine {

/// Point-based policy iteration on a finite-state controller, whose nodes are plans that each have a belief.
/// Their vectors are working estimates. Only what certify has proven is ever reported.
class LowerSide {
public:
    LowerSide(const BlockModel& blocks, const QTable& blind, std::uint64_t seed);

    /// What policy() earns. Safe to read while another thread works.
    double certified_value() const { return certified_value_; }
    PolicyPtr policy() const { return certified_.plans.policy(certified_.is_node); }
    proof::Controller proof() const;
    /// The policy's plans, ready to be searched.
    const PlanSet& certified_plans();
    /// The working estimate at the start.
    double estimate();
    const PlanSet& plans() const { return plans_; }
    /// For the upper side to read while this one goes on.
    PlanSet snapshot() const;
    std::size_t node_count() const { return plans_.active_count() - plans_.blind_count(); }

    /// Beliefs for the next round to consider.
    void suggest(const std::vector<BeliefView>& beliefs);
    /// Grows, improves and evaluates. `unit_uppers` guide exploration, and rule out actions.
    void improve(const QTable& unit_uppers, double gap, Budget& budget);
    /// Proves what the controller earns, by sweeps, to within `tolerance`.
    void certify(double tolerance, Budget& budget);
    /// The same by a linear system, for its own controller and for one on the first of `beliefs`, which are
    /// the ones met most. Their values also replace the estimates that they beat. Returns its work.
    double settle(std::span<const BeliefView> beliefs, Budget& budget);

    /// Roughly, in nanoseconds, since the last call. Unlike a clock, it repeats exactly.
    double take_work();

private:
    struct Proposal {
        /// Without successors when nothing better was found.
        Plan plan;
        double gain = 0.0;
    };

    double estimate_at(BeliefView belief);
    std::vector<Belief> simulate_episode(bool is_optimistic, Budget& budget);
    bool try_node(BeliefView exact);
    void add_node(Plan plan, Belief belief);
    void grow(Budget& budget);
    Proposal back_up(BeliefView belief, Index own_plan);
    void back_up_nodes(Budget& budget);
    void evaluate(Budget& budget);
    void for_each_node(Budget& budget, const std::function<void(Index)>& visit) const;
    void drop_unused(Budget& budget);
    std::vector<Index> start_plans();
    PlanController controller_from(std::vector<bool> is_node);
    void settle_own_controller(double& work, Budget& budget);
    void take_if_better(PlanController controller);

    const BlockModel& blocks_;
    PlanSet plans_;
    std::vector<Belief> beliefs_;
    /// Whether a newer node has taken over the belief.
    std::vector<bool> is_superseded_;
    PerThread<PointBackup> backups_;
    const QTable* unit_uppers_ = nullptr;
    Lockstep lockstep_;
    SearchCare care_;
    std::vector<BeliefView> suggested_;
    /// What a new node must gain, which follows the gains that have been seen.
    double typical_gain_ = 0.0;
    bool is_stalled_ = true;
    std::mt19937_64 random_;
    PlanController certified_;
    std::atomic<double> certified_value_;
    double taken_work_ = 0.0;
};

}  // namespace boundscope::refine
