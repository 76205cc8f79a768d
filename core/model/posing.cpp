#include "core/model/posing.hpp"

#include <algorithm>

namespace boundscope {
namespace {

Names with_endings(const Names& observations, bool has_failures) {
    std::vector<std::string> labels;
    labels.reserve(observations.size() + 2);
    for (Index i = 0; i < observations.size(); ++i) labels.push_back(observations[i]);
    const auto add = [&labels](std::string label) {
        while (std::ranges::find(labels, label) != labels.end()) label += '_';
        labels.push_back(std::move(label));
    };
    add("arrived");
    if (has_failures) add("failed");
    return Names(std::move(labels));
}

}  // namespace

ModelPtr posed(const ModelPtr& model, const Objective& objective) {
    if (!objective.has_goal() || (model->parts().is_posed && model->goal() == objective.goal())) return model;
    const Goal& goal = objective.goal();
    PomdpParts parts = model->parts();
    parts.observations = with_endings(model->observations(), !goal.avoid.empty());
    parts.discount.reset();
    parts.horizon.reset();
    parts.values = values_under(*model, objective);
    parts.goal = goal;
    parts.is_posed = true;
    parts.transitions.clear();
    parts.emissions.clear();
    for (Index action = 0; action < model->action_count(); ++action) {
        for (Index state = 0; state < model->state_count(); ++state) {
            if (objective.has_ended(state) || goal.is_probability())
                parts.rewards[std::size_t{state} * model->action_count() + action] = 0.0;
            if (objective.has_ended(state)) {
                parts.transitions.append_row(SparseVector::unit(state));
                parts.emissions.append_row(
                    SparseVector::unit(model->observation_count() + (objective.has_arrived(state) ? 0 : 1)));
            } else {
                parts.transitions.append_row(model->transition(state, action));
                parts.emissions.append_row(model->emission(action, state));
            }
        }
    }
    return std::make_shared<const Pomdp>(std::move(parts));
}

ValueKind values_under(const Pomdp& model, const Objective& objective) {
    if (!objective.is_probability()) return model.values();
    return objective.goal().kind == GoalKind::LeastProbability ? ValueKind::Cost : ValueKind::Reward;
}

std::vector<Index> resting_states(const Pomdp& model) {
    std::vector<Index> states;
    for (Index state = 0; state < model.state_count(); ++state) {
        bool rests = true;
        for (Index action = 0; rests && action < model.action_count(); ++action) {
            const SparseView next = model.transition(state, action);
            rests = model.reward(state, action) == 0.0 && next.size() == 1 && next.indices[0] == state;
        }
        if (rests) states.push_back(state);
    }
    return states;
}

}  // namespace boundscope
