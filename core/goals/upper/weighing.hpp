#pragma once

#include <functional>

#include "core/goals/upper/upper_graph.hpp"

namespace boundscope::goals {

/// TIB's mixture for a posterior of `parent`: the one-step belief of each of the parent's states. `row_of`
/// gives such a belief's row, or no_index.
Mixture delayed_mixture(const PointTable& table, BeliefView parent, Index action, Index observation,
                        BeliefView posterior, BeliefUpdater& updater,
                        const std::function<Index(BeliefView)>& row_of);

/// Only the best next action matters, and any mixture bounds all. So this finds mixtures for the best one,
/// until the best is one that it has found a mixture for, or `most` times. `find` is given the action, and
/// the posterior's mixtures.
void tighten(UpperGraph& graph, Index id, std::size_t most,
             const std::function<Mixture(Index, std::span<const Mixture>)>& find);

}  // namespace boundscope::goals
