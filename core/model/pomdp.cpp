#include "core/model/pomdp.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <string_view>

namespace boundscope {
namespace {

void require_of_model(bool holds, std::string_view what) {
    if (!holds) throw std::invalid_argument(fmt::format("not a valid model: {}", what));
}

bool sums_to_one(double sum, std::size_t terms) {
    return std::abs(sum - 1.0) <= 1e-12 + 4e-16 * static_cast<double>(terms);
}

bool is_distribution(SparseView row, Index size) {
    for (std::size_t i = 0; i < row.size(); ++i) {
        const bool ascends = i == 0 || row.indices[i - 1] < row.indices[i];
        if (!ascends || row.indices[i] >= size || !(row.values[i] > 0.0)) return false;
    }
    return sums_to_one(row.sum(), row.size());
}

bool are_distributions(const SparseRows& rows, std::size_t row_count, Index size) {
    if (rows.row_count() != row_count) return false;
    for (std::size_t row = 0; row < row_count; ++row) {
        if (!is_distribution(rows[row], size)) return false;
    }
    return true;
}

bool is_start(const std::vector<StartBelief>& start, Index state_count) {
    double total = 0.0;
    for (const StartBelief& part : start) {
        if (!(part.weight > 0.0) || !is_distribution(part.belief, state_count)) return false;
        total += part.weight;
    }
    return sums_to_one(total, start.size());
}

bool is_copy(SparseView first, SparseView second) {
    return std::ranges::equal(first.indices, second.indices) &&
           std::ranges::equal(first.values, second.values);
}

bool unavailable_actions_are_copies(const Pomdp& model) {
    if (model.parts().unavailable.empty()) return true;
    if (model.parts().unavailable.size() != model.parts().rewards.size()) return false;
    for (Index state = 0; state < model.state_count(); ++state) {
        const Index first = model.action_taken(state, 0);
        if (first == model.action_count()) return false;
        for (Index action = 0; action < model.action_count(); ++action) {
            if (model.is_available(state, action)) continue;
            if (model.reward(state, action) != model.reward(state, first) ||
                !is_copy(model.transition(state, action), model.transition(state, first)))
                return false;
        }
    }
    return true;
}

/// Keeps what each addition rounds away, so that the defect is not lost in the rounding of its own sum.
double defect_of(std::span<const double> probabilities) {
    double sum = -1.0;
    double lost = 0.0;
    for (const double probability : probabilities) {
        const double next = sum + probability;
        const double added = next - sum;
        lost += (sum - (next - added)) + (probability - added);
        sum = next;
    }
    return std::abs(sum + lost);
}

RowShapes row_shapes_of(const PomdpParts& parts) {
    RowShapes shapes;
    const auto note = [&](std::span<const double> probabilities) {
        shapes.largest_defect = std::max(shapes.largest_defect, defect_of(probabilities));
        return probabilities.size();
    };
    for (std::size_t row = 0; row < parts.transitions.row_count(); ++row) {
        shapes.widest_transition = std::max(shapes.widest_transition, note(parts.transitions[row].values));
        shapes.widest_emission = std::max(shapes.widest_emission, note(parts.emissions[row].values));
    }
    std::vector<double> weights;
    for (const StartBelief& start : parts.start) {
        note(start.belief.values);
        weights.push_back(start.weight);
    }
    note(weights);
    return shapes;
}

}  // namespace

Pomdp::Pomdp(PomdpParts parts) : parts_(std::move(parts)) {
    const std::size_t rows = std::size_t{state_count()} * action_count();
    const std::vector<double>& rewards = parts_.rewards;
    require_of_model(rows > 0 && observation_count() > 0, "it needs a state, an action and an observation");
    require_of_model(are_distributions(parts_.transitions, rows, state_count()),
                     "a transition row is not a distribution");
    require_of_model(are_distributions(parts_.emissions, rows, observation_count()),
                     "an observation row is not a distribution");
    require_of_model(is_start(start(), state_count()), "the start is not a distribution");
    require_of_model(parts_.visible_count > 0 && state_count() % parts_.visible_count == 0,
                     "the fully observed values do not divide the states");
    require_of_model(rewards.size() == rows && std::all_of(rewards.begin(), rewards.end(),
                                                           [](double r) { return std::isfinite(r); }),
                     "it needs a finite reward for each state and action");
    require_of_model(unavailable_actions_are_copies(*this),
                     "an action that is not available must copy the first that is");
    const auto [lowest, highest] = std::minmax_element(rewards.begin(), rewards.end());
    min_reward_ = *lowest;
    max_reward_ = *highest;
    row_shapes_ = row_shapes_of(parts_);
}

Index Pomdp::action_taken(Index state, Index action) const {
    if (is_available(state, action)) return action;
    Index first = 0;
    while (first < action_count() && !is_available(state, first)) ++first;
    return first;
}

std::size_t Pomdp::choice_count() const {
    return parts_.rewards.size() -
           static_cast<std::size_t>(std::count(parts_.unavailable.begin(), parts_.unavailable.end(), true));
}

double Pomdp::expected_reward(BeliefView belief, Index action) const {
    double total = 0.0;
    for (std::size_t i = 0; i < belief.size(); ++i)
        total += belief.values[i] * reward(belief.indices[i], action);
    return total;
}

Belief mixed_start_of(const PomdpParts& parts) {
    std::vector<double> dense(parts.states.size(), 0.0);
    for (const auto& [weight, belief] : parts.start) {
        for (std::size_t i = 0; i < belief.size(); ++i) dense[belief.indices[i]] += weight * belief.values[i];
    }
    return Belief::from_dense(dense);
}

std::size_t Pomdp::byte_count() const {
    return parts_.transitions.byte_count() + parts_.emissions.byte_count() +
           parts_.rewards.size() * sizeof(double);
}

}  // namespace boundscope
