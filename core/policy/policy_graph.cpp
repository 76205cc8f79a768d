#include "core/policy/policy_graph.hpp"

#include <map>

#include "core/model/belief_set.hpp"
#include "core/model/belief_update.hpp"
#include "core/policy/choice.hpp"

namespace boundscope {
namespace {

class PolicyTracer {
public:
    PolicyTracer(const Pomdp& model, const Objective& objective, const Policy& policy,
                 const GraphLimits& limits)
        : model_(model), objective_(objective), policy_(policy), limits_(limits), updater_(model) {}

    PolicyGraph trace(const std::stop_token& stop) {
        for (std::size_t start = 0; start < model_.start().size(); ++start)
            node_for(model_.start()[start].belief, policy_.start_node(start), 0);
        for (Index from = 0; from < graph_.nodes.size() && !stop.stop_requested(); ++from) {
            if (graph_.nodes[from].steps != 1 && graph_.nodes[from].ending.empty()) expand(from);
        }
        return std::move(graph_);
    }

private:
    void expand(Index from) {
        const Index memory = memories_[from];
        const Index action =
            policy_.is_controller() ? policy_.vector(memory).action : graph_.nodes[from].action;
        const Outcomes& outcomes = updater_.outcomes(graph_.nodes[from].belief, action);
        for (std::size_t i = 0; i < outcomes.size(); ++i) {
            const Index seen = outcomes.observation(i);
            const Index next = policy_.is_controller() ? policy_.next_node(memory, seen) : 0;
            const auto to = outcomes.probability(i) >= limits_.min_probability
                                ? node_for(outcomes.posterior(i), next, graph_.nodes[from].depth + 1)
                                : std::nullopt;
            if (to) graph_.edges.push_back({from, *to, seen, outcomes.probability(i)});
            if (!to) graph_.nodes[from].is_cut = true;
        }
    }

    std::optional<Index> node_for(BeliefView belief, Index memory, std::size_t depth) {
        const Index steps = objective_.is_finite() ? *objective_.horizon() - static_cast<Index>(depth) : 0;
        const std::string ending = has_ended(objective_, belief) ? ending_text(objective_, belief) : "";
        if (const auto end = ends_.find(ending); end != ends_.end()) return end->second;
        auto& [seen, nodes] = by_steps_and_memory_[{steps, memory}];
        if (const auto known = seen.find(belief)) return nodes[*known];
        if (depth > limits_.max_depth || graph_.nodes.size() >= limits_.max_nodes) return std::nullopt;
        seen.insert(belief);
        nodes.push_back(static_cast<Index>(graph_.nodes.size()));
        if (!ending.empty()) ends_[ending] = nodes.back();
        const Index action = policy_.is_controller() ? policy_.vector(memory).action
                                                     : policy_.at_steps(steps).choose(belief).action;
        graph_.nodes.push_back(
            {Belief::copy_of(belief), action_taken_at(model_, belief, action), depth, false, steps, ending});
        memories_.push_back(memory);
        return nodes.back();
    }

    const Pomdp& model_;
    const Objective& objective_;
    const Policy& policy_;
    const GraphLimits& limits_;
    BeliefUpdater updater_;
    PolicyGraph graph_;
    /// For each node of the graph, the controller's node.
    std::vector<Index> memories_;
    /// A belief that comes again with fewer steps to go, or in another of the controller's nodes, is new.
    std::map<std::pair<Index, Index>, std::pair<BeliefSet, std::vector<Index>>> by_steps_and_memory_;
    std::map<std::string, Index> ends_;
};

}  // namespace

PolicyGraph trace_policy(const Pomdp& model, const Objective& objective, const Policy& policy,
                         const GraphLimits& limits, const std::stop_token& stop) {
    return PolicyTracer(model, objective, policy, limits).trace(stop);
}

}  // namespace boundscope
