#pragma once

#include <atomic>
#include <random>

#include "core/model/belief_set.hpp"
#include "core/solvers/controller.hpp"
#include "core/support/parallel.hpp"

namespace boundscope::refine {

/// Point-based policy iteration on a finite-state controller, whose nodes are plans that each have a belief.
/// Their vectors are working estimates. Only what certify has proven is ever reported.
class LowerSide {
public:
    LowerSide(const BlockModel& blocks, std::uint64_t seed, Budget& budget);

    /// What policy() earns. Safe to read while another thread works.
    double certified_value() const { return certified_value_; }
    PolicyPtr policy() const { return policy_; }
    /// The working estimates. The second is safe from several threads.
    double estimate();
    double estimate_at(BeliefView belief);
    std::size_t node_count() const { return plans_.shelved_count() - plans_.blind_count(); }

    /// Beliefs for the next round to consider.
    void suggest(const std::vector<BeliefView>& beliefs);
    /// Grows, improves and evaluates. `unit_uppers` guide exploration, and rule out actions.
    void improve(const QTable& unit_uppers, double gap, Budget& budget);
    void certify(double tolerance, Budget& budget);

    /// Roughly, in nanoseconds, since the last call. Unlike a clock, it repeats exactly.
    double take_work();

private:
    struct Proposal {
        /// Without successors when nothing better was found.
        Plan plan;
        double gain = 0.0;
    };
    struct Visits {
        BeliefSet beliefs;
        std::vector<double> counts;

        void add(BeliefView belief, double count);
    };

    void simulate(Visits& visits, std::size_t wanted, Budget& budget);
    void grow(Budget& budget);
    Proposal back_up(BeliefView belief, Index own_plan);
    void back_up_nodes(Budget& budget);
    void evaluate(int sweeps, Budget& budget);
    void drop_unused(Budget& budget);
    std::vector<bool> start_plans();

    const BlockModel& blocks_;
    PlanSet plans_;
    std::vector<Belief> beliefs_;
    PerThread<Planner> planners_;
    const QTable* unit_uppers_ = nullptr;
    SearchCare care_;
    Visits suggested_;
    std::mt19937_64 random_;
    PolicyPtr policy_;
    std::atomic<double> certified_value_;
    std::atomic<std::uint64_t> work_ = 0;
};

}  // namespace boundscope::refine
