#pragma once

#include "core/solvers/flow/refit.hpp"

namespace boundscope::flow {

/// Drops the nodes that mass has left, and renumbers the others. Nodes that lead their rivals by less than
/// `least_worth` over the searched `links` begin to retire. The index must be of the graph as it is numbered.
void retire_nodes(const Round& round, std::span<const SearchedLink> links, float least_worth);

}  // namespace boundscope::flow
