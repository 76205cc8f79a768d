#include "core/policy/choice.hpp"

#include <algorithm>
#include <cmath>

#include "core/model/margin.hpp"

namespace boundscope {
namespace {

template <class Choose>
PolicyChoice with_ended_apart(const Objective& objective, const Policy& policy, BeliefView belief,
                              Choose choose) {
    const auto is_over = [&](Index state) { return objective.has_ended(state); };
    if (std::ranges::none_of(belief.indices, is_over)) return choose(belief);
    Belief going_on;
    double ended = 0.0;
    for (std::size_t i = 0; i < belief.size(); ++i) {
        if (is_over(belief.indices[i])) {
            ended += belief.values[i] * objective.terminal(belief.indices[i]);
        } else {
            going_on.push_back(belief.indices[i], belief.values[i]);
        }
    }
    PolicyChoice choice = going_on.size() > 0 ? choose(going_on) : PolicyChoice{0, policy.vector(0).action};
    // The terminal values of a goal have one sign.
    const double size = std::abs(ended) + (std::isfinite(choice.value) ? std::abs(choice.value) : 0.0);
    const bool is_exact = belief.size() == 1;
    choice.value +=
        ended - (is_exact ? 0.0 : 4 * unit_roundoff * static_cast<double>(belief.size() + 2) * size);
    return choice;
}

}  // namespace

bool has_ended(const Objective& objective, BeliefView belief) {
    return std::ranges::all_of(belief.indices, [&](Index state) { return objective.has_ended(state); });
}

std::string ending_text(const Objective& objective, BeliefView belief) {
    const auto has_arrived = [&](Index state) { return objective.has_arrived(state); };
    if (std::ranges::all_of(belief.indices, has_arrived)) return "arrived";
    return std::ranges::none_of(belief.indices, has_arrived) ? "failed" : "ended";
}

PolicyChoice choose_under(const Objective& objective, const Policy& policy, BeliefView belief) {
    return with_ended_apart(objective, policy, belief, [&](BeliefView rest) { return policy.choose(rest); });
}

PolicyChoice assess_under(const Objective& objective, const Policy& policy, std::size_t vector,
                          BeliefView belief) {
    return with_ended_apart(objective, policy, belief,
                            [&](BeliefView rest) { return policy.assess(vector, rest); });
}

Index action_taken_at(const Pomdp& model, BeliefView belief, Index action) {
    const auto offers = [&](Index state) { return model.is_available(state, action); };
    return std::ranges::any_of(belief.indices, offers) ? action
                                                       : model.action_taken(belief.indices.front(), action);
}

Index own_observation_count(const Pomdp& model) {
    if (!model.parts().is_posed) return model.observation_count();
    return model.observation_count() - (model.goal()->avoid.empty() ? 1 : 2);
}

}  // namespace boundscope
