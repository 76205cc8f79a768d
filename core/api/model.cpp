#include <fmt/format.h>

#include "core/api/internals.hpp"
#include "core/decisions/other_start.hpp"
#include "core/formats/text/words.hpp"
#include "core/model/belief_update.hpp"
#include "core/model/posing.hpp"

namespace boundscope::api {

std::string version() {
    return BOUNDSCOPE_VERSION;
}

CoreObjective Model::Contents::objective() const {
    if (const auto problem = problem_with(asked, *model)) throw Error(*problem);
    return *objective_of(asked, *model);
}

ModelPtr Model::Contents::as_asked() const {
    if (!asked.discount && !asked.horizon && asked.reach.empty()) return model;
    PomdpParts parts = model->parts();
    if (asked.discount) parts.discount = asked.discount;
    if (asked.horizon) parts.horizon = asked.horizon == no_horizon ? std::nullopt : asked.horizon;
    if (!asked.reach.empty()) {
        parts.goal = objective().goal();
        parts.discount.reset();
        parts.horizon.reset();
    }
    return std::make_shared<const Pomdp>(std::move(parts));
}

std::string Model::name() const {
    return contents_->name;
}

std::size_t Model::state_count() const {
    return contents_->model->state_count();
}

std::size_t Model::action_count() const {
    return contents_->model->action_count();
}

std::size_t Model::observation_count() const {
    return contents_->model->observation_count();
}

std::vector<std::string> Model::states() const {
    return listed(contents_->model->states());
}

std::vector<std::string> Model::actions() const {
    return listed(contents_->model->actions());
}

std::vector<std::string> Model::observations() const {
    return listed(contents_->model->observations());
}

std::map<std::string, std::vector<std::size_t>> Model::labels() const {
    std::map<std::string, std::vector<std::size_t>> all;
    for (const auto& [name, states] : contents_->model->parts().labels)
        all[name].assign(states.begin(), states.end());
    return all;
}

bool Model::is_available(std::size_t state, std::size_t action) const {
    const Pomdp& model = *contents_->model;
    return model.is_available(checked_index(state, model.states(), "state"),
                              checked_index(action, model.actions(), "action"));
}

std::optional<double> Model::discount() const {
    const RunSpec& asked = contents_->asked;
    return asked.discount || !asked.reach.empty() ? asked.discount : contents_->model->discount();
}

std::optional<std::size_t> Model::horizon() const {
    const RunSpec& asked = contents_->asked;
    if (asked.horizon == no_horizon) return std::nullopt;
    return asked.horizon || !asked.reach.empty() ? asked.horizon : contents_->model->horizon();
}

bool Model::has_costs() const {
    return contents_->model->values() == ValueKind::Cost;
}

std::vector<std::string> Model::warnings() const {
    return contents_->warnings;
}

Model Model::with_objective(const Objective& changes) const {
    Contents changed = *contents_;
    RunSpec& asked = changed.asked;
    if (!changes.reach.empty()) {
        // It takes the place of any earlier question.
        asked = {.reach = checked_states(changes.reach, changed.model->states())};
    }
    if (!changes.avoid.empty()) asked.avoid = checked_states(changes.avoid, changed.model->states());
    if (changes.discount) asked.discount = checked_discount(*changes.discount);
    if (changes.horizon == Objective::no_horizon) {
        asked.horizon = no_horizon;
        asked.terminal_values.clear();
    } else if (changes.horizon) {
        asked.horizon = checked_horizon(*changes.horizon);
    }
    if (!changes.terminal_values.empty()) asked.terminal_values = changes.terminal_values;
    return Internals::make<Model>(std::move(changed));
}

Model Model::with_start(std::span<const double> belief) const {
    Contents changed = *contents_;
    changed.model = with_public_errors(
        [&] { return boundscope::with_start(*changed.model, checked_belief(belief, *changed.model)); });
    changed.program.reset();
    changed.is_generated = false;
    return Internals::make<Model>(std::move(changed));
}

std::string Model::objective_text() const {
    const auto objective = objective_of(contents_->asked, *contents_->model);
    return objective ? objective->text() : "";
}

std::string Model::value_noun() const {
    const auto objective = objective_of(contents_->asked, *contents_->model);
    if (objective && objective->is_probability()) return "probability";
    return has_costs() ? "cost" : "reward";
}

bool Model::minimises() const {
    const auto objective = objective_of(contents_->asked, *contents_->model);
    return objective ? values_under(*contents_->model, *objective) == ValueKind::Cost : has_costs();
}

std::vector<double> Model::start() const {
    return dense_of(contents_->model->mixed_start(), state_count());
}

std::vector<double> Model::observation_chances(std::span<const double> belief, std::size_t action) const {
    const Pomdp& model = *contents_->model;
    BeliefUpdater updater(model);
    const Outcomes& outcomes =
        updater.outcomes(checked_belief(belief, model), checked_index(action, model.actions(), "action"));
    std::vector<double> chances(model.observation_count(), 0.0);
    for (std::size_t i = 0; i < outcomes.size(); ++i)
        chances[outcomes.observation(i)] = outcomes.probability(i);
    return chances;
}

std::vector<double> Model::update(std::span<const double> belief, std::size_t action,
                                  std::size_t observation) const {
    const Pomdp& model = *contents_->model;
    const Index taken = checked_index(action, model.actions(), "action");
    const Index seen = checked_index(observation, model.observations(), "observation");
    const Belief next = BeliefUpdater(model).after(checked_belief(belief, model), taken, seen);
    if (next.size() > 0) return dense_of(next, model.state_count());
    throw Error(fmt::format("the observation {} cannot follow the action {} at this belief",
                            in_quotes(model.observations()[seen]), in_quotes(model.actions()[taken])));
}

}  // namespace boundscope::api
