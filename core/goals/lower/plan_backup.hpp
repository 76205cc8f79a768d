#pragma once

#include <unordered_map>

#include "core/goals/lower/plan_pool.hpp"
#include "core/model/belief_update.hpp"

namespace boundscope::goals {

/// What the upper side knows about the states, as a copy that the lower side may read at any time.
struct StateAdvice {
    /// By state and action: no plan that begins so earns more.
    std::vector<double> values;
    /// By state: the action that is best when the state is known, or no_index.
    std::vector<Index> actions;
};

/// The point-based backup: v(s) = r(s, a) + the sum over s' and o of T(s' | s, a) O(o | a, s') v_o(s'), where
/// v_o is the plan that is best after o. Each thread needs its own.
class PlanBackup {
public:
    PlanBackup(const GoalModel& problem, const PlanPool& pool);

    /// The best plan at the belief, if it is worth more than `to_beat` there.
    std::optional<Plan> improved(BeliefView belief, double to_beat, const StateAdvice& advice);
    BeliefUpdater& updater() { return updater_; }
    double work() const { return work_; }

private:
    double value_of(BeliefView belief, Index action, std::vector<proof::Link>& links);
    Plan compose(Index block, Index action, std::span<const proof::Link> links);
    double on_arrival(Index action, Index state) const;

    const GoalModel& problem_;
    const PlanPool& pool_;
    BeliefUpdater updater_;
    std::unordered_map<std::size_t, std::vector<proof::Link>> blocks_after_;
    std::vector<Index> open_;
    std::vector<std::pair<double, Index>> ranked_;
    std::vector<proof::Link> links_;
    std::vector<proof::Link> best_links_;
    /// By observation, for the plan that is being composed.
    std::vector<Index> successors_;
    /// By state: its value on arrival, and the plan that this is for.
    std::vector<std::pair<std::size_t, double>> arrivals_;
    std::size_t composed_ = 0;
    double work_ = 0.0;
};

}  // namespace boundscope::goals
