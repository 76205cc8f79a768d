#pragma once

#include "core/solvers/controller.hpp"
#include "core/solvers/flow/flow_graph.hpp"

/// From the controller in floats to plans in doubles.
namespace boundscope::flow {

/// What certify_by_sweeps does, in floats, where it is several times as quick. Afterwards the vectors are
/// bounds on all lines but for rounding, so that one sweep in doubles can prove them.
void approach_from_below(FlowGraph& graph, double tolerance, Budget& budget);

struct ExportedController {
    PlanController controller;
    /// The plans with most mass, and the blind ones.
    std::vector<bool> is_heavy;
};

/// The nodes that the start leads to, after `blind`'s plans. Their vectors are estimates.
ExportedController export_controller(const FlowGraph& graph, const PlanSet& blind);

/// Adds the vectors of the nodes with most mass, without links.
void lend_heaviest_vectors(const FlowGraph& graph, PlanSet& plans);

}  // namespace boundscope::flow
