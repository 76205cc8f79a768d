#include <fmt/format.h>

#include <algorithm>

#include "core/goals/goal_model.hpp"
#include "core/goals/upper/end_components.hpp"
#include "core/model/reachable.hpp"

namespace boundscope::goals {
namespace {

constexpr double largest_reward = 1e60;
constexpr std::string_view other_choices = "Choose a horizon, or a discount below 1.";

bool has_tiny_probability(const Pomdp& model) {
    const auto is_tiny = [](SparseView row) { return std::ranges::min(row.values) < least_probability; };
    for (std::size_t row = 0; row < model.parts().transitions.row_count(); ++row) {
        if (is_tiny(model.parts().transitions[row]) || is_tiny(model.parts().emissions[row])) return true;
    }
    return std::ranges::any_of(model.start(), [&](const StartBelief& start) {
        return start.weight < least_probability || is_tiny(start.belief);
    });
}

bool mixes_offers(const Pomdp& model, const Objective& objective, BeliefView belief) {
    Index first = no_index;
    for (const Index state : belief.indices) {
        if (objective.has_ended(state)) continue;
        if (first == no_index) first = state;
        for (Index action = 0; action < model.action_count(); ++action) {
            if (model.is_available(state, action) != model.is_available(first, action)) return true;
        }
    }
    return false;
}

/// A state on a loop that gains and never loses, which an agent that sees the state could go round for ever.
std::optional<Index> state_on_gaining_loop(const Pomdp& model, const Objective& objective,
                                           const proof::OpenActions& open) {
    const std::vector<bool> is_reachable = reachable_states(model);
    Relaxation loops;
    for (Index state = 0; state < model.state_count(); ++state) {
        for (Index action = 0; is_reachable[state] && action < model.action_count(); ++action) {
            if (objective.has_ended(state) || !open.is_safe(state, action) ||
                model.reward(state, action) < 0.0)
                continue;
            loops.add_edges(model.transition(state, action));
            loops.end_choice({model.reward(state, action), ChoiceKind::Free, state});
        }
        loops.end_vertex(0.0);
    }
    // A loop that is not found in this time only leaves the upper end infinite.
    Budget budget({}, 1.0);
    const EndComponents components = end_components(loops, budget);
    if (components.members.empty()) return std::nullopt;
    for (Index choice = 0; choice < loops.choices.size(); ++choice) {
        if (components.is_inside[choice] && loops.choices[choice].constant > 0.0)
            return loops.choices[choice].tag;
    }
    return std::nullopt;
}

std::optional<std::string> problem_with_total(const Pomdp& model, const Objective& objective) {
    const proof::OpenActions open(model, objective);
    for (const Index state : model.mixed_start().indices) {
        bool can_rest = false;
        for (Index action = 0; action < model.action_count(); ++action)
            can_rest = can_rest || open.is_safe(state, action);
        if (can_rest) continue;
        return fmt::format(
            "With a discount of 1 the total counts until a state that absorbs and earns nothing, and from "
            "'{}' no "
            "policy is sure to get to one. {}",
            model.states()[state], other_choices);
    }
    if (model.max_reward() <= 0.0) return std::nullopt;
    if (const auto state = state_on_gaining_loop(model, objective, open)) {
        return fmt::format(
            "With a discount of 1 no bound on the total can be given: an agent that saw the state could gain "
            "for ever on a loop through '{}'. {}",
            model.states()[*state], other_choices);
    }
    return std::nullopt;
}

}  // namespace

std::optional<std::string> problem_with_goal(const Pomdp& model, const Objective& objective) {
    if (has_tiny_probability(model))
        return "Under a goal every probability must be 0, or at least 1e-60. Raise or remove the smaller "
               "ones.";
    const auto is_usable = [](double reward) {
        return reward == 0.0 || (std::abs(reward) >= least_value && std::abs(reward) <= largest_reward);
    };
    if (!objective.is_probability() && !std::ranges::all_of(model.parts().rewards, is_usable))
        return "Under a goal every reward must be 0, or from 1e-100 to 1e60 in size. Scale them.";
    for (const StartBelief& start : model.start()) {
        if (mixes_offers(model, objective, start.belief))
            return "The start belief has states that offer different actions, so the agent could tell them "
                   "apart.";
    }
    return objective.goal().kind == GoalKind::Total ? problem_with_total(model, objective) : std::nullopt;
}

}  // namespace boundscope::goals
