#pragma once

#include "core/solvers/draws.hpp"
#include "core/solvers/flow/flow_graph.hpp"

namespace boundscope::flow {

/// The nodes' vectors on shelves of like ones, so that a search need read only a few shelves. It may miss the
/// best node. But the shelves are drawn anew in each round, and a link keeps the best that it has met.
class NodeIndex {
public:
    /// Leaves out retiring nodes, unless a block has no others. Returns its work.
    double rebuild(const FlowGraph& graph, std::uint64_t seed, Budget& budget);

    simd::ShelvesView shelves(Index block) const { return blocks_[block].view; }
    Index node_in(Index block, Index slot) const { return blocks_[block].nodes[slot]; }

private:
    struct Shelves {
        /// By slot. The last shelf is filled up with repeats.
        std::vector<Index> nodes;
        Lines vectors;
        Lines summaries;
        simd::ShelvesView view;
    };

    static void fill_shelf(const FlowGraph& graph, Shelves& shelves, Index number);

    std::vector<Shelves> blocks_;
};

}  // namespace boundscope::flow
