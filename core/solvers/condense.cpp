#include "core/solvers/condense.hpp"

#include <map>

#include "core/policy/simulation.hpp"
#include "core/solvers/tuning.hpp"

namespace boundscope {
namespace {

class Condenser {
public:
    explicit Condenser(const PlanSet& plans) : plans_(plans), blocks_(plans.blocks()), backup_(blocks_) {}

    double work() const { return backup_.work(); }
    std::size_t node_count() const { return arrivals_.size(); }

    /// Always takes the best plan. An episode ends by the discount.
    void simulate(std::size_t steps) {
        const Pomdp& model = blocks_.model();
        std::bernoulli_distribution ends(
            std::max(blocks_.objective().decay(), shared_tuning.least_episode_ending));
        Belief belief;
        for (std::size_t step = 0; step < steps; ++step) {
            if (belief.size() == 0 || ends(random_)) belief = draw_start(model, random_).belief;
            const Index id = backup_.match(plans_, belief, {}, 0, care_).plan;
            const Block block = blocks_.block(plans_[id].block);
            std::vector<double>& masses = arrivals_[id];
            masses.resize(block.size, 0.0);
            for (std::size_t i = 0; i < belief.size(); ++i)
                masses[belief.indices[i] - block.first] += belief.values[i];
            const Index action = plans_[id].action;
            const Index next = draw_from(model.transition(draw_from(belief, random_), action), random_);
            belief =
                backup_.updater().after(belief, action, draw_from(model.emission(action, next), random_));
        }
    }

    /// The plans that were met, with their vectors as they are, and the blind ones.
    PlanController nodes() {
        std::vector<bool> is_node(plans_.size(), false);
        std::fill_n(is_node.begin(), plans_.blind_count(), true);
        for (const auto& [id, masses] : arrivals_) is_node[id] = true;
        PlanController controller{plans_.detached(is_node), is_node, {}};
        controller.start_at_best(backup_);
        return controller;
    }

    /// Links each node to the best ones after the average of its beliefs, and certifies the result.
    bool link(PlanController& controller, double tolerance, double most_work) {
        const double before = work();
        std::vector<Match> matches;
        std::vector<double> values;
        for (const auto& [id, masses] : arrivals_) {
            if (id < plans_.blind_count()) continue;
            Plan& plan = controller.plans.edit(id);
            const BlockOutcomes& outcomes =
                backup_.updater().outcomes(average(plan.block, masses), plan.action);
            matches.assign(outcomes.size(), {});
            backup_.match(controller.plans, outcomes, 0, care_, matches);
            plan.successors =
                backup_.compose(controller.plans, plan.block, plan.action, outcomes, matches).successors;
        }
        const double linked = work();
        for (Index id = 0; id < controller.plans.size(); ++id) {
            if (controller.is_node[id]) backup_.evaluate(controller.plans, controller.plans[id], values);
        }
        const double sweeps = (most_work - (work() - before)) / (work() - linked);
        if (sweeps < shared_tuning.least_condensing_sweeps) return false;
        Budget unlimited;
        if (!certify_by_sweeps(controller, tolerance, static_cast<std::size_t>(sweeps), backup_, unlimited))
            return false;
        controller.start_at_best(backup_);
        return true;
    }

private:
    Belief average(Index block, std::span<const double> masses) const {
        Belief belief = Belief::from_dense(masses);
        const double total = belief.view().sum();
        for (Index& state : belief.indices) state += blocks_.block(block).first;
        for (double& probability : belief.values) probability /= total;
        return belief;
    }

    const PlanSet& plans_;
    const BlockModel& blocks_;
    PointBackup backup_;
    SearchCare care_{shared_tuning.most_negligible_share, false};
    std::mt19937_64 random_{0};
    /// By plan, the sum of the beliefs at which it was taken.
    std::map<Index, std::vector<double>> arrivals_;
};

}  // namespace

std::optional<PlanController> condense(const PlanSet& plans, double to_earn, std::size_t most_nodes,
                                       double most_work) {
    Condenser condenser(plans);
    const double tolerance = shared_tuning.condensing_precision * std::abs(to_earn);
    for (std::size_t steps = shared_tuning.first_condensing_steps; 2 * condenser.work() < most_work;
         steps *= 3) {
        condenser.simulate(steps);
        if (condenser.node_count() > most_nodes) break;
        PlanController controller = condenser.nodes();
        // The second time, the links go by what the nodes really earn.
        for (int round = 0; round < 2; ++round) {
            if (!condenser.link(controller, tolerance, most_work - condenser.work())) return std::nullopt;
            if (controller.value() >= to_earn) return controller;
        }
    }
    return std::nullopt;
}

}  // namespace boundscope
