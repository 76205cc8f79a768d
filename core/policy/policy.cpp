#include "core/policy/policy.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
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
    policy.is_controller_ = true;
    const auto is_node = [&](Index node) { return node < policy.vector_count(); };
    bool is_closed = std::ranges::all_of(policy.starts_, is_node);
    for (const VectorGroup& group : policy.groups_) {
        for (const AlphaVector& node : group.vectors)
            is_closed = is_closed && std::ranges::all_of(node.successors, is_node, &PolicyLink::node);
    }
    if (!is_closed) throw std::invalid_argument("a controller leads to a node that it does not have");
    return policy;
}

Policy Policy::bare_controller(Index state_count, std::vector<AlphaVector> nodes, std::vector<Index> starts) {
    const auto no_values = std::make_shared<const std::vector<double>>();
    for (AlphaVector& node : nodes) node.values = no_values;
    std::vector<VectorGroup> groups(1);
    groups[0].vectors = std::move(nodes);
    Policy policy = controller(state_count, -std::numeric_limits<double>::infinity(), std::move(groups),
                               std::move(starts));
    policy.has_guarantee_ = false;
    return policy;
}

Policy Policy::without_guarantee() const {
    if (layers_) {
        std::vector<Policy> layers;
        for (const Policy& layer : *layers_) layers.push_back(layer.without_guarantee());
        return by_steps(std::move(layers));
    }
    Policy policy = *this;
    policy.has_guarantee_ = false;
    return policy;
}

Index Policy::group_of(std::size_t vector) const {
    return static_cast<Index>(std::ranges::upper_bound(first_vectors_, vector) - first_vectors_.begin() - 1);
}

const AlphaVector& Policy::vector(std::size_t number) const {
    const Index group = group_of(number);
    return groups_.at(group).vectors[number - first_vectors_[group]];
}

Index Policy::next_node(Index node, Index observation) const {
    const std::vector<PolicyLink>& links = vector(node).successors;
    const auto link = std::ranges::lower_bound(links, observation, {}, &PolicyLink::observation);
    return link != links.end() && link->observation == observation ? link->node : node;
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
    if (policy.is_controller() || policy.horizon() == objective.horizon()) return std::nullopt;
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
    if (touched.empty()) return {0, vector(0).action, floor_, belief.sum()};

    std::size_t best = first_vectors_[touched.front()];
    double best_value = -std::numeric_limits<double>::infinity();
    for (const Index g : touched) {
        const VectorGroup& group = groups_[g];
        const SparseVector inside = part_inside(belief, group.states);
        const double outside =
            inside.size() == belief.size() ? 0.0 : floor_ * mass_outside(belief, group.states);
        for (std::size_t v = 0; v < group.vectors.size(); ++v) {
            const double value = outside + inside.view().dot(*group.vectors[v].values);
            if (!(value > best_value)) continue;
            best = first_vectors_[g] + v;
            best_value = value;
        }
    }
    return assess(best, belief);
}

PolicyChoice Policy::assess(std::size_t number, BeliefView belief) const {
    const std::vector<Index>& states = groups_.at(group_of(number)).states;
    const AlphaVector& assessed = vector(number);
    const SparseVector inside = part_inside(belief, states);
    const double uncovered = inside.size() == belief.size() ? 0.0 : mass_outside(belief, states);
    const double outside = uncovered > 0.0 ? floor_ * uncovered : 0.0;
    double value = outside + inside.view().dot(*assessed.values);
    double size = std::abs(outside);
    for (std::size_t i = 0; i < inside.size(); ++i)
        size += inside.values[i] * std::abs((*assessed.values)[inside.indices[i]]);
    // Covers the sum, and a belief that is normalised only up to rounding.
    if (size > 0.0 && std::isfinite(value))
        value -= 4 * unit_roundoff * static_cast<double>(belief.size() + 2) * size +
                 std::numeric_limits<double>::min();
    if (std::isnan(value)) value = -std::numeric_limits<double>::infinity();
    return {number, assessed.action, value, uncovered};
}

}  // namespace boundscope
