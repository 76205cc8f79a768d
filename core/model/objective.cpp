#include "core/model/objective.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>

#include "core/support/numbers.hpp"

namespace boundscope {

namespace {

constexpr double endless = std::numeric_limits<double>::infinity();

std::string states_text(const std::vector<Index>& states) {
    return fmt::format("{} state{}", states.size(), states.size() == 1 ? "" : "s");
}

std::string goal_text(const Goal& goal) {
    if (!goal.text.empty()) return goal.text;
    if (goal.kind == GoalKind::Total) return "the total until the model comes to rest";
    if (goal.kind == GoalKind::LeastCost) return "the least cost of reaching " + states_text(goal.reach);
    if (goal.kind == GoalKind::MostReward) return "the most reward until " + states_text(goal.reach);
    return fmt::format("the {} probability of reaching {}{}",
                       goal.kind == GoalKind::MostProbability ? "most" : "least", states_text(goal.reach),
                       goal.avoid.empty() ? "" : " and avoiding " + states_text(goal.avoid));
}

}  // namespace

Objective Objective::discounted(double discount) {
    if (!is_usable_discount(discount)) throw std::invalid_argument("a discount must be from 0 to below 1");
    return Objective(discount);
}

Objective Objective::finite(double discount, Index horizon, std::vector<double> terminal) {
    if (!is_usable_discount(discount, true) || !is_usable_horizon(horizon) ||
        !std::ranges::all_of(terminal,
                             [](double value) { return std::abs(value) <= largest_terminal_size; })) {
        throw std::invalid_argument(
            "a finite horizon needs a discount from 0 to 1, some steps, and terminal values up to 1e40");
    }
    Objective objective(discount);
    objective.horizon_ = horizon;
    if (std::ranges::any_of(terminal, [](double value) { return value != 0.0; }))
        objective.terminal_ = std::make_shared<const std::vector<double>>(std::move(terminal));
    return objective;
}

Objective Objective::until(Goal goal, Index state_count) {
    if (!goal.avoid.empty() && !goal.is_probability())
        throw std::invalid_argument("only a probability has states to avoid");
    std::vector<End> by_state(state_count, End::None);
    const auto mark = [&](std::vector<Index>& states, End end) {
        std::ranges::sort(states);
        for (const Index state : states) {
            if (state >= state_count || by_state[state] != End::None)
                throw std::invalid_argument("a goal's states must be the model's, and be listed once");
            by_state[state] = end;
        }
    };
    mark(goal.reach, End::Arrived);
    mark(goal.avoid, End::Failed);

    Objective objective(1.0);
    if (goal.is_probability()) {
        std::vector<double> terminal(state_count, 0.0);
        for (const Index state : goal.reach)
            terminal[state] = goal.kind == GoalKind::MostProbability ? 1.0 : -1.0;
        objective.terminal_ = std::make_shared<const std::vector<double>>(std::move(terminal));
    }
    objective.ends_ = std::make_shared<const Ends>(Ends{std::move(goal), std::move(by_state)});
    return objective;
}

double Objective::value_of_missing() const {
    return is_probability() ? 0.0 : goal().kind == GoalKind::MostReward ? endless : -endless;
}

double Objective::least_possible() const {
    return !is_probability() ? -endless : goal().kind == GoalKind::MostProbability ? 0.0 : -1.0;
}

double Objective::most_possible() const {
    return is_probability() ? least_possible() + 1.0 : endless;
}

double Objective::least_terminal() const {
    return terminal_ ? std::ranges::min(*terminal_) : 0.0;
}

double Objective::largest_terminal() const {
    return terminal_ ? std::ranges::max(*terminal_) : 0.0;
}

double Objective::effective_steps() const {
    if (has_goal()) return endless;
    if (!is_finite()) return 1.0 / (1.0 - discount_);
    return discount_ == 1.0 ? horizon_ : -std::expm1(horizon_ * std::log(discount_)) / (1.0 - discount_);
}

std::size_t Objective::steps_until(double share) const {
    if (has_goal()) return most_steps;
    return is_finite() ? horizon_ : 1 + static_cast<std::size_t>(std::log(share) / std::log(discount_));
}

std::string Objective::text() const {
    if (has_goal()) return goal_text(goal());
    std::string discount = "discount " + exact_text(discount_);
    if (!is_finite()) return discount;
    return fmt::format("{} step{}, {}{}", horizon_, horizon_ == 1 ? "" : "s", discount,
                       terminal_ ? ", with terminal values" : "");
}

bool Objective::operator==(const Objective& other) const {
    if (has_goal() || other.has_goal()) return has_goal() && other.has_goal() && goal() == other.goal();
    return discount_ == other.discount_ && horizon_ == other.horizon_ &&
           std::ranges::equal(terminal_values(), other.terminal_values());
}

}  // namespace boundscope
