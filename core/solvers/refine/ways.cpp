#include "core/solvers/refine/ways.hpp"

#include "core/solvers/refine/tuning.hpp"

namespace boundscope::refine {

Way draw_way(const UpperGraph& graph, SparseView start, Draws& draws) {
    const double ending =
        std::max(tuning.optimistic_ending_share * graph.points().blocks().objective().decay(),
                 tuning.least_ending_chance);
    Index id = start.indices[draws.by_weight(start.values)];
    Way way{graph.belief(id)};
    while (!draws.by_chance(ending)) {
        const Valuation valuation = graph.valuation(id, 0);
        const bool has_points = valuation.mixture != nullptr && valuation.mixture->point_count > 0;
        if (!has_points && graph.belief(id).size() > 1) break;
        const SparseView points = has_points ? valuation.mixture->on_points() : graph.belief(id);
        const Index node =
            graph.expanded_node(points.indices[draws.by_weight(points.values)], valuation.action);
        if (node == no_index || graph.chances(node).empty()) break;
        id = graph.chances(node).indices[draws.by_weight(graph.chances(node).values)];
        way.push_back(graph.belief(id));
    }
    return way;
}

}  // namespace boundscope::refine
