#pragma once

#include "core/goals/upper/exact_loops.hpp"

namespace boundscope::goals {

/// What proves UpperGraph::start_value.
proof::UpperProof proof_of(const UpperGraph& graph, const ExactLoops& loops);

}  // namespace boundscope::goals
