#pragma once

#include "core/goals/lower/draft.hpp"
#include "core/goals/upper/upper_graph.hpp"
#include "core/proof/staying_game.hpp"

/// Controllers with loops, which backups alone would never find.
namespace boundscope::goals {

struct Following {
    Draft draft;
    /// For each node, the row that it acts for.
    std::vector<Index> rows;
};

/// Acts as the upper bound would, taking each posterior for the heaviest row of its mixture.
Following following(const UpperGraph& graph);

/// Repeats a list of actions, whatever it observes.
Draft repeating(const GoalModel& problem, std::span<const Index> actions);

/// Adds nodes that stay away from the goal for ever, from supports that the game has shown can.
void add_staying(const GoalModel& problem, const proof::StayingGame& game, std::span<const Index> supports,
                 Draft& draft);

}  // namespace boundscope::goals
