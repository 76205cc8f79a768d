#include "core/inspect/sections.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "core/model/belief_update.hpp"
#include "core/model/margin.hpp"
#include "core/policy/choice.hpp"

namespace boundscope {
namespace {

/// The mean size of a vector's values under a belief, to which its rounding errors are proportional.
double size_of(const Policy& policy, std::size_t vector, BeliefView belief, const Objective& objective) {
    const std::vector<Index>& states = policy.groups()[policy.group_of(vector)].states;
    const std::vector<double>& values = *policy.vector(vector).values;
    double size = 0.0;
    for (std::size_t i = 0; i < belief.size(); ++i) {
        const Index state = belief.indices[i];
        const auto place = std::ranges::lower_bound(states, state);
        const bool is_inside = place != states.end() && *place == state;
        const double value =
            is_inside ? values[static_cast<std::size_t>(place - states.begin())] : policy.floor();
        size += belief.values[i] * std::abs(objective.has_ended(state) ? objective.terminal(state) : value);
    }
    return size;
}

struct Worth {
    double value = 0.0;
    /// As in size_of.
    double size = 0.0;
};

Worth worth_by(const Objective& objective, const Policy& policy, BeliefView belief) {
    const PolicyChoice choice = choose_under(objective, policy, belief);
    return {choice.value, size_of(policy, choice.vector, belief, objective)};
}

Worth worth_at_end(const Objective& objective, BeliefView belief) {
    Worth worth;
    for (std::size_t i = 0; i < belief.size(); ++i) {
        const double term = belief.values[i] * objective.terminal(belief.indices[i]);
        worth.value += term;
        worth.size += std::abs(term);
    }
    return worth;
}

}  // namespace

std::vector<double> line_samples(unsigned levels) {
    std::vector<double> shares{0.0, 1.0};
    for (unsigned parts = 2; parts <= 1U << levels; parts *= 2) {
        for (unsigned part = 1; part < parts; part += 2) shares.push_back(static_cast<double>(part) / parts);
    }
    return shares;
}

std::vector<TriangleSample> triangle_samples(Index steps) {
    std::vector<TriangleSample> samples;
    for (Index first = 0; first <= steps; ++first) {
        for (Index second = 0; first + second <= steps; ++second)
            samples.push_back({first, second, steps - first - second});
    }
    std::ranges::stable_sort(samples, std::greater(), [](const TriangleSample& at) {
        return std::countr_zero(at[0] | at[1] | at[2]);
    });
    return samples;
}

Belief belief_in_triangle(const std::array<Belief, 3>& corners, const TriangleSample& sample) {
    const double first_two = sample[0] + sample[1];
    if (first_two == 0.0) return corners[2];
    return mix(mix(corners[0], corners[1], sample[1] / first_two), corners[2],
               sample[2] / (first_two + sample[2]));
}

std::optional<PolicyReading> best_policy_reading(const Pomdp& model, const Objective& objective,
                                                 const std::vector<PolicyPtr>& policies, BeliefView belief) {
    std::optional<PolicyChoice> best;
    for (const PolicyPtr& policy : policies) {
        const PolicyChoice choice = choose_under(objective, *policy, belief);
        if (!best || choice.value > best->value) best = choice;
    }
    if (!best) return std::nullopt;
    const bool has_answer =
        best->uncovered == 0.0 && best->value > -HUGE_VAL && !has_ended(objective, belief);
    return PolicyReading{
        best->value, has_answer ? std::optional(action_taken_at(model, belief, best->action)) : std::nullopt};
}

double policy_action_value(const Pomdp& model, const Objective& objective, const Policy& policy,
                           BeliefView belief, Index action, std::optional<Index> steps) {
    const Index left = objective.steps_after(steps.value_or(objective.steps_at_start()));
    BeliefUpdater updater(model);
    const Outcomes& outcomes = updater.outcomes(belief, action);
    double next = 0.0;
    double size = 0.0;
    for (std::size_t i = 0; i < outcomes.size(); ++i) {
        const Worth worth = objective.is_end(left)
                                ? worth_at_end(objective, outcomes.posterior(i))
                                : worth_by(objective, policy.at_steps(left), outcomes.posterior(i));
        if (worth.value < 0.0 && std::isinf(worth.value)) return worth.value;
        next += outcomes.probability(i) * worth.value;
        size += outcomes.probability(i) * worth.size;
    }
    if (std::isinf(next)) return next;
    for (std::size_t i = 0; i < belief.size(); ++i)
        size += belief.values[i] * std::abs(model.reward(belief.indices[i], action));
    // No term has been through more roundings than the sums over states and observations have terms.
    const double roundings = 4.0 * model.state_count() + 2.0 * model.observation_count() + 16.0;
    return model.expected_reward(belief, action) + objective.discount() * next -
           roundings * unit_roundoff * size;
}

std::optional<double> share_closed(double baseline, double bound, double policy_value) {
    if (!std::isfinite(baseline - policy_value)) return std::nullopt;
    if (std::abs(baseline - policy_value) <= 1e-9 * std::abs(baseline)) return std::nullopt;
    return (baseline - bound) / (baseline - policy_value);
}

}  // namespace boundscope
