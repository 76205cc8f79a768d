#include "core/bounds/qmdp.hpp"

#include "core/model/belief_update.hpp"
#include "core/model/reachable.hpp"

namespace boundscope {
namespace {

class QmdpBound final : public TableBound {
public:
    using TableBound::TableBound;

    std::vector<double> action_values(BeliefView belief) const override { return mixed(belief); }

    Backup explain(BeliefView belief, Index action) const override {
        BeliefUpdater updater(model());
        const BeliefView next = updater.predict(belief, action);
        std::vector<BackupBranch> branches;
        for (std::size_t i = 0; i < next.size(); ++i) {
            const Index state = next.indices[i];
            const Belief unit = Belief::unit(state);
            branches.push_back(branch_of(next.values[i], unit, unit, best_action(table()[state])));
            branches.back().revealed_state = state;
        }
        return backup_of(belief, action, std::move(branches));
    }
};

}  // namespace

BoundOutcome trivial_bound(const ModelPtr& model, const Objective& objective) {
    const Index actions = model->action_count();
    std::vector<double> best_rewards(model->state_count());
    for (std::size_t state = 0; state < best_rewards.size(); ++state)
        best_rewards[state] =
            std::ranges::max(std::span(model->parts().rewards).subspan(state * actions, actions));

    const Margin margin(*model, 1);
    QTable table(0, actions, 0.0);
    for (const double reward : largest_reachable(*model, best_rewards))
        table.append_filled(margin.forever_above(reward, objective));
    BoundOutcome outcome;
    outcome.value = start_value(*model, table, nullptr);
    outcome.bound = std::make_shared<QmdpBound>(model, objective, std::move(table));
    return outcome;
}

BoundOutcome tighten_to_qmdp(Stage& stage) {
    const Pomdp& model = stage.model();
    if (!stage.begin(nullptr)) return stage.abandoned();

    std::vector<double> values(model.state_count());
    const Sweep sweep = [&](const QTable& q, QTable& image) {
        for (Index state = 0; state < model.state_count(); ++state) values[state] = q.best(state);
        return stage.sweep_rows(image, [&] {
            return [&](Index state, Index action) { return model.transition(state, action).dot(values); };
        });
    };
    return stage.finished(stage.converge({.sweep = sweep, .state_rule = prover::StateRule::Qmdp}),
                          [&](QTable table) {
                              return std::make_shared<QmdpBound>(stage.before()->model_ptr(),
                                                                 stage.options().objective, std::move(table));
                          });
}

}  // namespace boundscope
