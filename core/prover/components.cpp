#include "core/prover/components.hpp"

#include <algorithm>

namespace boundscope::prover {

// Tarjan's algorithm, with a stack of its own, since chains can be millions of rows long.
Lists<Index> strong_components(const SparseRows& edges) {
    struct Visit {
        Index row;
        Index number;
        std::size_t next_edge;
        std::size_t finished_before;
    };
    constexpr Index unseen = 0;
    std::vector<Index> lowest(edges.row_count(), unseen);
    std::vector<Visit> path;
    std::vector<Index> finished;
    Index count = 0;
    const auto enter = [&](Index row) {
        lowest[row] = ++count;
        path.push_back({row, count, 0, finished.size()});
    };

    Lists<Index> components;
    for (Index root = 0; root < edges.row_count(); ++root) {
        if (lowest[root] == unseen) enter(root);
        while (!path.empty()) {
            Visit& visit = path.back();
            const std::span<const Index> successors = edges[visit.row].indices;
            if (visit.next_edge < successors.size()) {
                const Index next = successors[visit.next_edge];
                if (lowest[next] == unseen) {
                    enter(next);
                    continue;
                }
                lowest[visit.row] = std::min(lowest[visit.row], lowest[next]);
                ++visit.next_edge;
                continue;
            }
            finished.push_back(visit.row);
            if (lowest[visit.row] == visit.number) {
                const auto component = std::span(finished).subspan(visit.finished_before);
                for (const Index row : component) lowest[row] = no_index;
                components.append(component);
                finished.resize(visit.finished_before);
            }
            path.pop_back();
        }
    }
    return components;
}

}  // namespace boundscope::prover
