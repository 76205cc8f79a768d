#pragma once

#include <random>

#include "core/model/belief_update.hpp"
#include "core/model/objective.hpp"

namespace boundscope {

/// A walk through beliefs, one action and observation at a time, that can be retraced.
class Episode {
public:
    struct Step {
        Index action = 0;
        Index observation = 0;
        double probability = 0.0;
        /// Expected under the belief that was acted in, and not discounted.
        double reward = 0.0;
        Belief belief;
    };

    Episode(ModelPtr model, Objective objective, std::uint64_t seed);

    const Belief& belief() const { return steps_.empty() ? start_ : steps_.back().belief; }
    const Belief& origin() const { return start_; }
    const std::vector<Step>& steps() const { return steps_; }
    /// 0 without a horizon.
    Index steps_to_go() const;
    /// At the horizon, or at the end of a goal.
    bool has_ended() const;
    /// Expected under the belief, and not discounted. It is 0 until the end.
    double terminal_value() const;
    /// With the terminal value.
    double discounted_reward() const;
    /// The chance of each observation after the action.
    SparseVector chances(Index action);

    /// Draws the observation unless a possible one is given. After the end it does nothing.
    void take(Index action, std::optional<Index> observation);
    void go_back();
    void restart();
    /// From a belief of one's own, with so many steps to go under a horizon.
    void restart_at(Belief belief, Index steps);

private:
    ModelPtr model_;
    Objective objective_;
    BeliefUpdater updater_;
    std::mt19937_64 random_;
    Belief start_;
    Index steps_at_start_ = 0;
    std::vector<Step> steps_;
};

}  // namespace boundscope
