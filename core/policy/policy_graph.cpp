#include "core/policy/policy_graph.hpp"

#include <map>

#include "core/model/belief_set.hpp"
#include "core/model/belief_update.hpp"

namespace boundscope {

PolicyGraph trace_policy(const Pomdp& model, const Policy& policy, const GraphLimits& limits,
                         const std::stop_token& stop) {
    PolicyGraph graph;
    // With a horizon, a belief that comes again has fewer steps to go, and is another node.
    std::map<Index, std::pair<BeliefSet, std::vector<Index>>> by_steps;
    const auto node_for = [&](BeliefView belief, std::size_t depth) -> std::optional<Index> {
        const Index steps = policy.horizon() ? *policy.horizon() - static_cast<Index>(depth) : 0;
        auto& [seen, nodes] = by_steps[steps];
        if (const auto known = seen.find(belief)) return nodes[*known];
        if (depth > limits.max_depth || graph.nodes.size() >= limits.max_nodes) return std::nullopt;
        seen.insert(belief);
        nodes.push_back(static_cast<Index>(graph.nodes.size()));
        graph.nodes.push_back(
            {Belief::copy_of(belief), policy.at_steps(steps).choose(belief).action, depth, false, steps});
        return nodes.back();
    };
    for (const StartBelief& start : model.start()) node_for(start.belief, 0);
    BeliefUpdater updater(model);
    for (Index from = 0; from < graph.nodes.size() && !stop.stop_requested(); ++from) {
        if (graph.nodes[from].steps == 1) continue;
        const Outcomes& outcomes = updater.outcomes(graph.nodes[from].belief, graph.nodes[from].action);
        for (std::size_t i = 0; i < outcomes.size(); ++i) {
            const bool is_likely = outcomes.probability(i) >= limits.min_probability;
            const auto to =
                is_likely ? node_for(outcomes.posterior(i), graph.nodes[from].depth + 1) : std::nullopt;
            if (to) graph.edges.push_back({from, *to, outcomes.observation(i), outcomes.probability(i)});
            if (!to) graph.nodes[from].is_cut = true;
        }
    }
    return graph;
}

}  // namespace boundscope
