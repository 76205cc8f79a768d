#include "core/bounds/qmdp.hpp"

#include "core/model/belief_update.hpp"

namespace boundscope {
namespace {

class QmdpBound final : public TableBound {
public:
    using TableBound::TableBound;

    std::vector<double> action_values(BeliefView belief) const override { return table().mixed(belief); }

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

BoundOutcome trivial_bound(const ModelPtr& model, double discount) {
    BoundOutcome outcome;
    outcome.value = model->max_reward() / (1.0 - discount);
    outcome.bound = std::make_shared<QmdpBound>(
        model, discount, QTable(model->state_count(), model->action_count(), outcome.value));
    return outcome;
}

BoundOutcome tighten_to_qmdp(Stage& stage) {
    const Pomdp& model = stage.model();
    const double discount = stage.options().discount;
    auto iteration = stage.begin(nullptr);
    if (!iteration) return stage.abandoned();
    std::vector<double> values(model.state_count());
    const StopReason stop = iteration->run([&](const QTable& q, QTable& image) {
        for (Index state = 0; state < model.state_count(); ++state) values[state] = q.best(state);
        return stage.sweep_rows(image, [&] {
            return [&](Index state, Index action) {
                return model.reward(state, action) + discount * model.transition(state, action).dot(values);
            };
        });
    });
    auto bound =
        std::make_shared<QmdpBound>(stage.before()->model_ptr(), discount, iteration->take_certified());
    return stage.finished(std::move(bound), *iteration, stop);
}

}  // namespace boundscope
