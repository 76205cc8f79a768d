#include "core/solvers/lockstep.hpp"

namespace boundscope {
namespace {

Plan best_backup(const PlanSet& plans, BeliefView belief, PointBackup& backup) {
    const BlockModel& blocks = plans.blocks();
    Plan best;
    double best_value = -std::numeric_limits<double>::infinity();
    std::vector<Match> matches;
    for (Index action = 0; action < blocks.model().action_count(); ++action) {
        const BlockOutcomes& outcomes = backup.updater().outcomes(belief, action);
        matches.assign(outcomes.size(), {});
        backup.match(plans, outcomes, 0, {}, matches);
        const double value =
            backed_up_value(blocks, blocks.model().expected_reward(belief, action), outcomes, matches);
        if (value <= best_value) continue;
        best_value = value;
        best = backup.compose(plans, blocks.block_of(belief), action, outcomes, matches);
    }
    best.values = std::make_shared<std::vector<double>>();
    backup.evaluate(plans, best, *best.values);
    return best;
}

}  // namespace

std::optional<PlanController> Lockstep::search(const PlanSet& known, std::span<const BeliefView> beliefs,
                                               double& work, Budget& budget) {
    wanted_ *= shared_tuning.lockstep_growth;
    PointBackup backup(known.blocks());
    PlanSet plans = known.only_blind();
    for (const BeliefView belief : beliefs) {
        const Plan& best = known[backup.match(known, belief, {}, 0, {}).plan];
        plans.add({best.block, best.action, {}, best.values});
    }

    const std::vector<bool> everything(plans.size(), true);
    std::vector<Plan> next(beliefs.size());
    for (int round = 0; round < shared_tuning.lockstep_rounds; ++round) {
        for (std::size_t i = 0; i < beliefs.size(); ++i) {
            if (budget.exhausted()) return std::nullopt;
            next[i] = best_backup(plans, beliefs[i], backup);
        }
        for (Index i = 0; i < beliefs.size(); ++i) {
            // Part of a step, or the vectors of a policy with a period would swing for ever.
            Plan& plan = plans.edit(plans.blind_count() + i);
            std::ranges::transform(*plan.values, *next[i].values, next[i].values->begin(),
                                   [](double old, double fresh) {
                                       return std::lerp(old, fresh, shared_tuning.lockstep_stride);
                                   });
            plan = std::move(next[i]);
        }
        plans.activate_only(everything);
    }
    work += backup.work();

    PlanController controller{std::move(plans), everything, {}};
    if (!certify_by_settling(controller, work, budget)) return std::nullopt;
    controller.start_at_best(backup);
    return controller;
}

}  // namespace boundscope
