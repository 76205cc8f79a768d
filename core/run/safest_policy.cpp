#include "core/run/safest_policy.hpp"

#include <numeric>

#include "core/bounds/q_table.hpp"
#include "core/model/margin.hpp"

namespace boundscope {

SafestPolicy::SafestPolicy(const Pomdp& model, const Objective& objective)
    : model_(model), objective_(objective) {
    std::vector<double> worst(model.action_count(), model.max_reward());
    for (Index state = 0; state < model.state_count(); ++state) {
        for (Index action = 0; action < worst.size(); ++action)
            worst[action] = std::min(worst[action], model.reward(state, action));
    }
    action_ = best_action(worst);
    values_ = Margin(model, 1).constants_below(worst[action_], objective.least_terminal(), objective);
    value_ = Margin(model, model.state_count()).below(values_.back());
}

std::vector<Index> SafestPolicy::all_states() const {
    std::vector<Index> states(model_.state_count());
    std::iota(states.begin(), states.end(), Index{0});
    return states;
}

std::shared_ptr<const std::vector<double>> SafestPolicy::vector_at(Index steps) const {
    return std::make_shared<const std::vector<double>>(model_.state_count(), values_[steps]);
}

PolicyPtr SafestPolicy::policy() const {
    // Its one group has all states, so the floor is never used.
    const auto layer = [&](Index steps) {
        return Policy(model_.state_count(), values_[steps], {{all_states(), {{action_, vector_at(steps)}}}});
    };
    if (!objective_.is_finite()) return std::make_shared<const Policy>(layer(0));
    std::vector<Policy> layers;
    for (Index steps = 1; steps < values_.size(); ++steps) layers.push_back(layer(steps));
    return std::make_shared<const Policy>(Policy::by_steps(std::move(layers)));
}

proof::Controller SafestPolicy::proof() const {
    proof::Controller controller;
    controller.supports.append(all_states());
    for (Index steps = 0; steps < values_.size(); ++steps) {
        proof::ControllerNode& node =
            controller.nodes.emplace_back(proof::ControllerNode{action_, 0, vector_at(steps), {}, steps});
        for (Index observation = 0; observation < model_.observation_count() && !objective_.is_end(steps);
             ++observation)
            node.successors.push_back({observation, objective_.steps_after(steps)});
    }
    controller.starts.assign(model_.start().size(), objective_.steps_at_start());
    return controller;
}

}  // namespace boundscope
