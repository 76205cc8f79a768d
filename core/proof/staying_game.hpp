#pragma once

#include "core/model/belief_set.hpp"
#include "core/model/belief_update.hpp"
#include "core/proof/certificate.hpp"
#include "core/support/budget.hpp"

namespace boundscope::proof {

/// Whether an agent that knows only which states are possible can be sure never to reach the goal.
///
/// It assumes that each support can stay, by its first action, and tries the next action whenever a support
/// that follows turns out not to. What is left in the end is closed under the chosen actions.
class StayingGame {
public:
    StayingGame(const Pomdp& model, const Objective& objective);

    /// Whether an agent that sees the state could.
    bool could_stay(Index state) const { return staying_counts_[state] > 0; }
    /// The support's number if it can stay, and no_index if not. Nothing if the budget ends, or the game
    /// would grow too large.
    std::optional<Index> solve(std::span<const Index> states, Budget& budget);

    /// For a support that can stay: how, and the supports that follow, by observation.
    std::span<const Index> states(Index support) const { return supports_[support].indices; }
    Index action(Index support) const { return plays_[support].action; }
    std::span<const Link> successors(Index support) const { return plays_[support].successors; }

private:
    struct Play {
        /// Past the last, once it is lost.
        Index action = 0;
        std::vector<Link> successors = {};
        std::vector<Index> dependants = {};
    };

    bool is_lost(Index support) const { return plays_[support].action == model_.action_count(); }
    Index number_of(std::span<const Index> states);
    bool try_action(Index support);

    const Pomdp& model_;
    const Objective& objective_;
    /// Laid out like the rows of the transitions.
    std::vector<bool> stays_;
    std::vector<Index> staying_counts_;
    BeliefUpdater updater_;
    BeliefSet supports_;
    std::vector<Play> plays_;
    std::vector<Index> waiting_;
    std::size_t entry_count_ = 0;
};

/// Some policy misses the goal with positive probability exactly if it can reach a state from which, told
/// that state, it can stay away for ever. This is such a state, or no_index; or nothing, if the game gives
/// up.
std::optional<Index> state_that_misses(const Pomdp& model, StayingGame& game, Budget& budget);

}  // namespace boundscope::proof
