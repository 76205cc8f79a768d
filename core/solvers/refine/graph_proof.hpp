#pragma once

#include "core/solvers/refine/upper_graph.hpp"
#include "core/solvers/upper_ledger.hpp"

namespace boundscope::refine {

/// Writes the points that the states and the `starts` posteriors rest on, with their backups. A posterior
/// offers the mixtures that its value needs, or with `offers_all` every one, for settling to choose from.
UpperDraft draft_of(const UpperGraph& graph, std::span<const Index> starts, const UpperLedger& ledger,
                    bool offers_all);

}  // namespace boundscope::refine
