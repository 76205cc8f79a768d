#include "core/policy/policy.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <stdexcept>

#include "core/model/margin.hpp"

namespace boundscope {
namespace {

/// The part of a belief inside a group, numbered by position there.
SparseVector part_inside(BeliefView belief, const std::vector<Index>& states) {
    SparseVector inside;
    auto cursor = states.begin();
    for (std::size_t i = 0; i < belief.size(); ++i) {
        cursor = std::lower_bound(cursor, states.end(), belief.indices[i]);
        if (cursor != states.end() && *cursor == belief.indices[i]) {
            inside.push_back(static_cast<Index>(cursor - states.begin()), belief.values[i]);
        }
    }
    return inside;
}

/// Added up, since 1 less the mass inside would lose a light state that has a huge penalty.
double mass_outside(BeliefView belief, const std::vector<Index>& states) {
    double total = 0.0;
    for (std::size_t i = 0; i < belief.size(); ++i)
        total += std::ranges::binary_search(states, belief.indices[i]) ? 0.0 : belief.values[i];
    return total;
}

}  // namespace

Policy::Policy(Index state_count, double floor, std::vector<VectorGroup> groups)
    : state_count_(state_count),
      floor_(floor),
      groups_(std::move(groups)),
      first_vectors_{0},
      groups_of_state_(state_count) {
    for (Index g = 0; g < groups_.size(); ++g) {
        const VectorGroup& group = groups_[g];
        if (std::ranges::any_of(group.vectors, [&](const AlphaVector& v) {
                return v.values->size() != group.states.size();
            })) {
            throw std::invalid_argument("a policy's vectors do not match their states");
        }
        first_vectors_.push_back(first_vectors_.back() + group.vectors.size());
        if (group.vectors.empty()) continue;
        for (const Index state : group.states) groups_of_state_.at(state).push_back(g);
    }
    if (vector_count() == 0) throw std::invalid_argument("a policy needs a vector");
}

Policy Policy::by_steps(std::vector<Policy> layers) {
    Policy whole = layers.at(layers.size() - 1);
    whole.layers_ = std::make_shared<const std::vector<Policy>>(std::move(layers));
    return whole;
}

Policy Policy::controller(Index state_count, double floor, std::vector<VectorGroup> groups,
                          std::vector<Index> starts) {
    Policy policy(state_count, floor, std::move(groups));
    policy.starts_ = std::move(starts);
    return policy;
}

std::optional<Index> Policy::horizon() const {
    return layers_ ? std::optional(static_cast<Index>(layers_->size())) : std::nullopt;
}

std::size_t Policy::vector_count_in_all_steps() const {
    std::size_t count = 0;
    for (Index steps = 1; steps <= horizon().value_or(1); ++steps) count += at_steps(steps).vector_count();
    return count;
}

std::optional<std::string> policy_misfit(const Policy& policy, const Objective& objective) {
    if (policy.horizon() == objective.horizon()) return std::nullopt;
    const auto text_of = [](std::optional<Index> horizon) {
        return horizon ? fmt::format("a horizon of {}", *horizon) : "an infinite horizon";
    };
    return fmt::format("The policy is for {}, and not for {}. What it should do depends on the steps to go.",
                       text_of(policy.horizon()), text_of(objective.horizon()));
}

PolicyChoice Policy::choose(BeliefView belief) const {
    std::vector<Index> touched;
    for (const Index state : belief.indices) {
        for (const Index group : groups_of_state_[state]) {
            if (touched.empty() || touched.back() != group) touched.push_back(group);
        }
    }
    std::sort(touched.begin(), touched.end());
    touched.erase(std::unique(touched.begin(), touched.end()), touched.end());
    if (touched.empty()) {
        const auto filled = [](const VectorGroup& group) { return !group.vectors.empty(); };
        return {0, std::find_if(groups_.begin(), groups_.end(), filled)->vectors.front().action, floor_};
    }

    PolicyChoice best{0, 0, -std::numeric_limits<double>::infinity()};
    double size = 0.0;
    for (const Index g : touched) {
        const VectorGroup& group = groups_[g];
        const SparseVector inside = part_inside(belief, group.states);
        const double outside =
            inside.size() == belief.size() ? 0.0 : floor_ * mass_outside(belief, group.states);
        for (std::size_t v = 0; v < group.vectors.size(); ++v) {
            const double value = outside + inside.view().dot(*group.vectors[v].values);
            if (value <= best.value) continue;
            best = {first_vectors_[g] + v, group.vectors[v].action, value};
            size = std::abs(outside);
            for (std::size_t i = 0; i < inside.size(); ++i)
                size += inside.values[i] * std::abs((*group.vectors[v].values)[inside.indices[i]]);
        }
    }
    // Covers the sum, and a belief that is normalised only up to rounding.
    if (size > 0.0)
        best.value -= 4 * unit_roundoff * static_cast<double>(belief.size() + 2) * size +
                      std::numeric_limits<double>::min();
    return best;
}

}  // namespace boundscope
