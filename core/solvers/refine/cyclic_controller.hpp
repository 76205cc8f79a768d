#pragma once

#include <random>

#include "core/solvers/lockstep.hpp"
#include "core/solvers/refine/proven_controller.hpp"
#include "core/support/parallel.hpp"

namespace boundscope::refine {

/// The lower side without a horizon: point-based policy iteration on a controller, whose nodes are plans that
/// each have a belief. Their vectors are working estimates, until they are certified.
class CyclicController final : public ProvenController {
public:
    CyclicController(PlanSet blind, std::uint64_t seed);

    double estimate() override;
    PlanSet snapshot() const override { return plans_.snapshot(); }
    std::size_t node_count() const override { return plans_.active_count() - plans_.blind_count(); }

    std::optional<FoundPlans> found_plans() override;
    std::optional<FoundPlans> proven_plans() const override;

    void suggest(const std::vector<TimedBelief>& beliefs) override;
    void show(const std::vector<Way>& ways) override { ways_ = ways; }
    void adopt(const FoundPlans& found) override;
    void allow_growth(bool is_allowed) override { may_grow_ = is_allowed; }
    void improve(std::span<const QTable> unit_uppers, double gap, Budget& budget) override;
    void certify(double tolerance, Budget& budget) override;
    /// For its own controller, and for one that is found in lockstep. Their values replace the estimates that
    /// they beat.
    double settle(std::span<const BeliefView> beliefs, Budget& budget) override;
    double take_work() override;

private:
    struct Proposal {
        /// Without successors when nothing better was found.
        Plan plan;
        double gain = 0.0;
    };

    double estimate_at(BeliefView belief);
    std::vector<Belief> begin_episode();
    std::vector<Belief> simulate_episode(bool is_optimistic, Budget& budget);
    bool try_node(BeliefView exact);
    void add_node(Plan plan, Belief belief);
    void grow(Budget& budget);
    Proposal back_up(BeliefView belief, Index own_plan);
    void back_up_nodes(Budget& budget);
    void evaluate(Budget& budget);
    void for_each_node(Budget& budget, const std::function<void(Index)>& visit) const;
    void drop_unused(Budget& budget);
    PlanController controller_from(std::vector<bool> is_node);
    void settle_own_controller(double& work, Budget& budget);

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
    std::vector<Way> ways_;
    /// What a new node must gain, which follows the gains that have been seen.
    double typical_gain_ = 0.0;
    bool is_stalled_ = true;
    bool may_grow_ = true;
    /// Whether the certified plans have the numbers of the working ones, as those found in lockstep do not.
    bool is_best_own_ = true;
    std::mt19937_64 random_;
    /// As of the last found_plans.
    std::vector<Index> starts_;
    double taken_work_ = 0.0;
};

}  // namespace boundscope::refine
