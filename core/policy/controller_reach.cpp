#include "core/policy/controller_reach.hpp"

#include <algorithm>
#include <map>
#include <unordered_set>

#include "core/policy/choice.hpp"

namespace boundscope {
namespace {

/// Pairs of a node and a state or an observation: bits where few are needed, and otherwise a hash table.
class PairSet {
public:
    PairSet(std::size_t rows, Index columns, std::size_t most_pairs) : columns_(columns) {
        constexpr std::size_t most_bits = std::size_t{1} << 28U;
        if (rows * columns <= most_bits && rows * columns / 64 <= most_pairs) bits_.resize(rows * columns);
    }

    /// Whether it is new.
    bool insert(Index row, Index column) {
        const std::size_t key = std::size_t{row} * columns_ + column;
        if (bits_.empty()) return keys_.insert(key).second;
        if (bits_[key]) return false;
        bits_[key] = true;
        return true;
    }

private:
    Index columns_;
    std::vector<bool> bits_;
    std::unordered_set<std::size_t> keys_;
};

const PolicyLink* link_for(const AlphaVector& node, Index observation) {
    const auto link = std::ranges::lower_bound(node.successors, observation, {}, &PolicyLink::observation);
    return link != node.successors.end() && link->observation == observation ? &*link : nullptr;
}

}  // namespace

std::vector<NodeAndState> start_pairs(const Pomdp& model, const Policy& controller) {
    std::vector<NodeAndState> pairs;
    for (std::size_t start = 0; start < model.start().size(); ++start) {
        for (const Index state : model.start()[start].belief.indices)
            pairs.push_back({controller.start_node(start), state});
    }
    return pairs;
}

std::optional<ControllerReach> reach_of(const Pomdp& model, const Policy& controller,
                                        std::span<const NodeAndState> roots, MissingLink missing,
                                        std::size_t most_pairs) {
    const std::size_t count = controller.vector_count();
    const Index own_observations = own_observation_count(model);
    ControllerReach reach{std::vector<std::vector<Index>>(count), std::vector<std::vector<Index>>(count)};
    PairSet entered(count, model.state_count(), most_pairs);
    PairSet left(count, model.state_count(), most_pairs);
    PairSet observed(count, own_observations, most_pairs);
    std::vector<NodeAndState> queue;
    const auto enter = [&](Index node, Index state) {
        const bool is_over = model.emission(0, state).indices.front() >= own_observations;
        if (is_over || !entered.insert(node, state)) return;
        queue.push_back({node, state});
        reach.states[node].push_back(state);
    };
    for (const auto [node, state] : roots) enter(node, state);
    for (std::size_t i = 0; i < queue.size(); ++i) {  // NOLINT(modernize-loop-convert): it grows
        if (queue.size() > most_pairs) return std::nullopt;
        const auto [number, state] = queue[i];
        const AlphaVector& node = controller.vector(number);
        for (const Index next : model.transition(state, node.action).indices) {
            if (!left.insert(number, next)) continue;
            for (const Index observation : model.emission(node.action, next).indices) {
                const PolicyLink* link = link_for(node, observation);
                if (observation >= own_observations || (link == nullptr && missing == MissingLink::GiveUp))
                    continue;
                if (observed.insert(number, observation)) reach.observations[number].push_back(observation);
                enter(link != nullptr ? link->node : number, next);
            }
        }
    }
    for (std::vector<Index>& states : reach.states) std::ranges::sort(states);
    for (std::vector<Index>& observations : reach.observations) std::ranges::sort(observations);
    return reach;
}

Policy trimmed(const Pomdp& model, const Policy& controller) {
    const ControllerReach reach =
        *reach_of(model, controller, start_pairs(model, controller), MissingLink::GiveUp);
    std::vector<Index> numbers(controller.vector_count(), no_index);
    std::vector<Index> order;
    const auto number_of = [&](Index node) {
        if (numbers[node] == no_index) {
            numbers[node] = static_cast<Index>(order.size());
            order.push_back(node);
        }
        return numbers[node];
    };
    std::vector<Index> starts;
    for (std::size_t start = 0; start < model.start().size(); ++start)
        starts.push_back(number_of(controller.start_node(start)));
    std::vector<AlphaVector> nodes;
    while (nodes.size() < order.size()) {
        const Index old = order[nodes.size()];
        AlphaVector& node = nodes.emplace_back(AlphaVector{controller.vector(old).action, nullptr});
        for (const Index observation : reach.observations[old])
            node.successors.push_back({observation, number_of(controller.next_node(old, observation))});
    }
    return Policy::bare_controller(model.state_count(), std::move(nodes), std::move(starts));
}

std::vector<NodeAction> node_actions(const Pomdp& model, const Policy& controller) {
    std::vector<NodeAction> actions;
    for (std::size_t node = 0; node < controller.vector_count(); ++node)
        actions.push_back({controller.vector(node).action});
    if (model.parts().unavailable.empty()) return actions;
    const ControllerReach reach =
        *reach_of(model, controller, start_pairs(model, controller), MissingLink::GiveUp);
    for (std::size_t node = 0; node < actions.size(); ++node) {
        const Index wanted = actions[node].action;
        const std::vector<Index>& states = reach.states[node].empty()
                                               ? controller.groups()[controller.group_of(node)].states
                                               : reach.states[node];
        std::map<Index, Index> by_observation;
        for (const Index state : states)
            by_observation[model.emission(wanted, state).indices.front()] = model.action_taken(state, wanted);
        if (by_observation.empty()) continue;
        const Index first = by_observation.begin()->second;
        if (std::ranges::all_of(by_observation, [&](const auto& taken) { return taken.second == first; })) {
            actions[node].action = first;
            continue;
        }
        for (const auto& [observation, taken] : by_observation) {
            if (taken != wanted) actions[node].substitutes.push_back({observation, taken});
        }
    }
    return actions;
}

}  // namespace boundscope
