#include "core/formats/pomdpx/rewards.hpp"

#include <algorithm>

namespace boundscope::pomdpx {

RewardSum::RewardSum(XmlDocument& xml, const Variables& variables)
    : context_(xml.context()), variables_(variables), assignment_(variables.slot_count(), 0) {
    for (const pugi::xml_node section : xml.root().children("RewardFunction")) {
        for (const pugi::xml_node element : xml.children(section, {"Func"})) {
            auto function = std::make_unique<Factor>(xml, variables, element, std::nullopt);
            Functions& kind = function->depends_on(Role::Observation) ? of_observation_
                              : function->depends_on(Role::Current)   ? of_next_state_
                                                                      : of_state_;
            kind.push_back(std::move(function));
        }
    }
}

void RewardSum::start_sum(const Functions& functions, ExactSum& sum) {
    sum.clear();
    for (const auto& function : functions) sum.add(function->row(assignment_).sum());
}

/// Rounded probabilities miss 1 by about 1e-16, which a penalty of -1e12 would turn into an error of 1e-4.
/// The likeliest outcome makes up the difference, so that the mean of a constant is that constant.
template <class Outcome>
void RewardSum::add_mean(SparseView chances, Role role, const Outcome& outcome, ExactSum& sum) {
    const auto likeliest =
        static_cast<std::size_t>(std::ranges::max_element(chances.values) - chances.values.begin());
    for (std::size_t i = 0; i < chances.size(); ++i) {
        variables_.space(role).assign(chances.indices[i], assignment_);
        const ExactSum& reward = outcome(chances.indices[i]);
        sum.add_product(chances.values[i], reward);
        if (i != likeliest) continue;
        missing_mass_.clear();
        missing_mass_.add(1.0);
        for (const double chance : chances.values) missing_mass_.add(-chance);
        sum.add_product(missing_mass_, reward);
    }
}

double RewardSum::expectation(const PomdpParts& parts, Index state, Index action) {
    const std::size_t first_row = std::size_t{action} * parts.states.size();
    const auto on_observing = [&](Index) -> const ExactSum& {
        start_sum(of_observation_, on_observing_);
        return on_observing_;
    };
    const auto on_reaching = [&](Index next) -> const ExactSum& {
        start_sum(of_next_state_, on_reaching_);
        if (!of_observation_.empty())
            add_mean(parts.emissions[first_row + next], Role::Observation, on_observing, on_reaching_);
        return on_reaching_;
    };
    start_sum(of_state_, total_);
    if (!of_next_state_.empty() || !of_observation_.empty())
        add_mean(parts.transitions[first_row + state], Role::Current, on_reaching, total_);
    return total_.value();
}

std::vector<double> RewardSum::expectations(const PomdpParts& parts) {
    std::vector<double> rewards;
    rewards.reserve(std::size_t{parts.states.size()} * parts.actions.size());
    for (Index state = 0; state < parts.states.size(); ++state) {
        variables_.space(Role::Previous).assign(state, assignment_);
        for (Index action = 0; action < parts.actions.size(); ++action) {
            context_.poll(0.7 + 0.3 * state / parts.states.size());
            variables_.space(Role::Action).assign(action, assignment_);
            rewards.push_back(expectation(parts, state, action));
        }
    }
    return rewards;
}

}  // namespace boundscope::pomdpx
