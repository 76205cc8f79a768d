#pragma once

#include "core/goals/lower/draft.hpp"
#include "core/model/belief_set.hpp"

namespace boundscope::goals {

/// Whether some policy almost surely arrives. That depends on the beliefs' supports alone: it rules out the
/// supports with a state that cannot reach the goal by actions that stay among the others, until none is
/// left.
class SureArrival {
public:
    SureArrival(const GoalModel& problem, Budget& budget);

    /// Nothing if there are too many supports, or the budget ended.
    std::optional<bool> is_possible() const { return is_possible_; }

    /// Where it is, a controller that does. It owes each state of a support a try, and aims at the one that
    /// is nearest to the goal; a state that the observations rule out is let off. When all are done, it owes
    /// them all again. So from any node and state, the goal has a positive chance.
    Draft controller() const;

private:
    struct Move {
        Index support = 0;
        Index action = 0;
        /// Supports, by ascending observation.
        std::vector<proof::Link> successors = {};
    };
    /// For a support and one of its states: the first step of a way to the goal.
    struct Way {
        Index length = no_index;
        Index move = no_index;
    };

    bool explore(Budget& budget);
    Index number_of(std::span<const Index> states);
    bool is_usable(const Move& move) const;
    void find_ways();
    std::size_t pair_of(Index support, Index state) const;
    /// Visits each observation and next state, with the length of its way: 0 once it has arrived.
    template <class Visit>
    void for_each_next(const Move& move, Index state, Visit visit) const;
    std::vector<Index> owed_after(const Move& move, std::span<const Index> owed, Index aim,
                                  proof::Link link) const;

    const GoalModel& problem_;
    BeliefSet supports_;
    /// By support: where its states begin among the ways.
    std::vector<std::size_t> first_pairs_{0};
    std::vector<Move> moves_;
    std::vector<Index> starts_;
    std::vector<bool> is_lost_;
    std::vector<Way> ways_;
    std::optional<bool> is_possible_;
};

}  // namespace boundscope::goals
