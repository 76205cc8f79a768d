#pragma once

#include "core/solvers/flow/node_backup.hpp"
#include "core/solvers/flow/unit_uppers.hpp"
#include "core/support/parallel.hpp"

namespace boundscope::flow {

/// What the steps of one round share.
struct Round {
    FlowGraph& graph;
    PerThread<NodeBackup>& backups;
    const UnitUppers& uppers;
    Draws& draws;
    Budget& budget;
};

/// A link that has been searched, with the mass that it has.
struct SearchedLink {
    Index node = 0;
    Index branch = 0;
    Found found;
    /// Both are divided by the chance that it was searched.
    float mass = 0.0F;
    float lead = 0.0F;
    /// How much a node of its own might gain. It has a random factor, so that all get a turn.
    float promise = 0.0F;
};

struct Refit {
    /// Without those of nodes that take another action.
    std::vector<SearchedLink> links;
    std::vector<std::pair<Index, Choice>> new_actions;
};

/// Finds what would serve the average belief at each node better. It changes nothing.
Refit refit_nodes(const Round& round);

/// A node for the mass of one link.
struct Split {
    /// Among the searched links.
    Index link = 0;
    Node made;
    float gain = 0.0F;
};

/// Backs up the most promising links, and returns at most `wanted`, by falling gain.
std::vector<Split> best_splits(const Round& round, std::span<const SearchedLink> links, std::size_t wanted);

}  // namespace boundscope::flow
