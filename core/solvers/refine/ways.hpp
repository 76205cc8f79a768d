#pragma once

#include "core/solvers/draws.hpp"
#include "core/solvers/refine/lower_side.hpp"
#include "core/solvers/refine/upper_graph.hpp"

namespace boundscope::refine {

/// Follows one particle of mass from the start, for as far as the graph is expanded. Not with a horizon.
Way draw_way(const UpperGraph& graph, SparseView start, Draws& draws);

}  // namespace boundscope::refine
