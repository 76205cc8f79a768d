#include "core/bounds/qmdp.hpp"

#include "core/bounds/first_guess.hpp"
#include "core/model/belief_update.hpp"
#include "core/model/reachable.hpp"

namespace boundscope {
namespace {

class QmdpBound final : public TableBound {
public:
    using TableBound::TableBound;

    TableBoundPtr layer(Index steps) const override { return std::make_shared<QmdpBound>(tables(), steps); }
    std::vector<double> action_values(BeliefView belief) const override { return mixed(belief); }

    Backup explain(BeliefView belief, Index action) const override {
        BeliefUpdater updater(model());
        const BeliefView next = updater.predict(belief, action);
        std::vector<BackupBranch> branches;
        for (std::size_t i = 0; i < next.size(); ++i) {
            const Index state = next.indices[i];
            const Belief unit = Belief::unit(state);
            branches.push_back(branch_of(next.values[i], unit, unit, best_action(next_padded()[state])));
            branches.back().revealed_state = state;
        }
        return backup_of(belief, action, std::move(branches));
    }
};

using TableSource = decltype(BoundTables::at);

TableSource best_reward_for_ever(const Pomdp& model, const Objective& objective,
                                 std::span<const double> best_rewards) {
    const Margin margin(model, 1);
    auto table = std::make_shared<QTable>(0, model.action_count(), 0.0);
    table->reserve(model.state_count());
    for (const double reward : largest_reachable(model, best_rewards))
        table->append_filled(margin.forever_above(reward, objective));
    return [table](Index) { return table; };
}

/// The tables are made when they are asked for, so that a run with little memory has them too.
TableSource best_reward_at_each_step(const Pomdp& model, const Objective& objective,
                                     std::span<const double> best_rewards) {
    std::vector<Index> steps_to_gain(model.state_count(), no_index);
    for (Index state = 0; state < model.state_count(); ++state) {
        if (best_rewards[state] > 0.0) steps_to_gain[state] = 1;
        if (objective.terminal(state) > 0.0) steps_to_gain[state] = 0;
    }
    return [objective, actions = model.action_count(),
            distances =
                std::make_shared<const std::vector<Index>>(fewest_steps(model, std::move(steps_to_gain))),
            ceilings = std::make_shared<const std::vector<double>>(Margin(model, 1).constants_above(
                model.max_reward(), objective.largest_terminal(), objective))](Index steps) {
        auto table = std::make_shared<QTable>(0, actions, 0.0);
        for (Index state = 0; state < distances->size(); ++state) {
            const double ceiling =
                steps < (*distances)[state] ? std::min((*ceilings)[steps], 0.0) : (*ceilings)[steps];
            table->append_filled(steps == 0 ? objective.terminal(state) : ceiling);
        }
        return table;
    };
}

}  // namespace

BoundOutcome trivial_bound(const ModelPtr& model, const Objective& objective) {
    const Index actions = model->action_count();
    std::vector<double> best_rewards(model->state_count());
    for (std::size_t state = 0; state < best_rewards.size(); ++state)
        best_rewards[state] =
            std::ranges::max(std::span(model->parts().rewards).subspan(state * actions, actions));

    const TableSource at = (objective.is_finite() ? best_reward_at_each_step : best_reward_for_ever)(
        *model, objective, best_rewards);
    BoundOutcome outcome;
    outcome.bound =
        std::make_shared<QmdpBound>(BoundTables{model, objective, nullptr, at}, objective.steps_at_start());
    outcome.value = start_value(*model, outcome.bound->table(), nullptr);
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
    const auto guess = [&] {
        return first_guess(model, stage.objective().discount(), Guessed::BestPolicy, stage.budget());
    };
    return stage.finished(
        stage.converge({.sweep = sweep, .state_rule = prover::StateRule::Qmdp, .guess = guess}),
        [](BoundTables tables, Index steps) {
            return std::make_shared<QmdpBound>(std::move(tables), steps);
        });
}

}  // namespace boundscope
