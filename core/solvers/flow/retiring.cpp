#include "core/solvers/flow/retiring.hpp"

#include "core/solvers/flow/tuning.hpp"
#include "core/solvers/ranking.hpp"

namespace boundscope::flow {
namespace {

/// What the searched links say of a node that they chose.
struct Standing {
    float mass = 0.0F;
    float lead = 0.0F;
    /// The second choice of the heaviest.
    float heaviest = 0.0F;
    Index rival = no_index;
};

/// The few links that still lead to a dropped node go to the best other node for its belief.
std::vector<Index> choose_heirs(const Round& round, std::vector<bool>& must_stay) {
    FlowGraph& graph = round.graph;
    const float idle_mass = tuning.idle_mass * graph.typical_mass();
    std::vector<Index> heirs(graph.size(), no_index);
    for (Index id = 0; id < graph.size(); ++id) {
        Node& node = graph.edit(id);
        node.idle_rounds = node.mass > idle_mass ? 0 : node.idle_rounds + 1;
        const bool is_left =
            node.is_retiring ? node.mass < 10 * idle_mass : node.idle_rounds > tuning.idle_rounds;
        if (!is_left || must_stay[id]) continue;
        const Found found = round.backups.local().search(node.belief, id);
        const Index heir = found.node != id ? found.node : found.rival;
        if (heir == no_index || heirs[heir] != no_index) continue;
        heirs[id] = heir;
        must_stay[heir] = true;
    }
    return heirs;
}

}  // namespace

void retire_nodes(const Round& round, std::span<const SearchedLink> links, float least_worth) {
    FlowGraph& graph = round.graph;
    std::vector<bool> must_stay(graph.size(), false);
    for (const Source& source : graph.sources()) must_stay[source.node] = true;
    const std::vector<Index> heirs = choose_heirs(round, must_stay);

    std::vector<Standing> standings(graph.size());
    for (const SearchedLink& link : links) {
        Standing& standing = standings[link.found.node];
        standing.mass += link.mass;
        standing.lead += link.lead;
        if (link.mass > standing.heaviest)
            standing = {standing.mass, standing.lead, link.mass, link.found.rival};
    }
    Ranking by_shortfall;
    for (Index id = 0; id < graph.size(); ++id) {
        graph.edit(id).is_retiring = false;
        const Standing& standing = standings[id];
        if (standing.rival != no_index && heirs[id] == no_index &&
            graph[id].mass <= tuning.heaviest_retiring_node * graph.typical_mass())
            by_shortfall.add(id, least_worth - standing.lead * graph[id].mass / standing.mass);
    }
    // Each of two twins is worth nothing beside the other, and only one may go.
    auto left = static_cast<std::size_t>(tuning.most_retiring_share * graph.size());
    for (const Index id : by_shortfall.best_in_order(2 * left)) {
        const Index rival = standings[id].rival;
        if (left == 0 || must_stay[id] || graph[rival].is_retiring || heirs[rival] != no_index) continue;
        graph.edit(id).is_retiring = must_stay[rival] = true;
        --left;
    }
    graph.renumber(heirs);
}

}  // namespace boundscope::flow
