#pragma once

#include <random>

#include "core/goals/lower/draft.hpp"
#include "core/goals/lower/plan_backup.hpp"
#include "core/model/belief_set.hpp"

namespace boundscope::goals {

/// Point-based value iteration from below. Each belief holds the plan that is best there. A backup is kept
/// only if it gains, so no plan waits on a tie; and it leads only to older plans, so it arrives if they do.
class LowerSide {
public:
    LowerSide(const GoalModel& problem, std::uint64_t seed);

    /// What the policy earns from the start, rounded down.
    double value() const { return value_; }
    const PlanPool& pool() const { return pool_; }
    Index belief_count() const { return beliefs_.size(); }
    double work() const { return work_ + backup_.work(); }

    void advise(StateAdvice advice) { advice_ = std::move(advice); }
    /// Sets how small a gain is still worth a plan.
    void set_gap(double gap) { gap_ = gap; }
    /// It is backed up in every sweep from now on.
    void add_belief(BeliefView belief);
    /// Backs up at a belief, which is kept if that gains.
    void offer(BeliefView belief);
    /// Keeps those of the nodes that are best at some belief, or all of them.
    void adopt(Draft draft, bool keeps_all, Budget& budget);

    /// Walks, sweeps and closes loops, for about so much work.
    void improve(double allowance, Budget& budget);
    /// Leads each held plan to the plans that are best after it now, and solves for what that earns.
    void close_loops(Budget& budget);
    /// Brings value() up to date.
    void update_start();

    proof::Controller controller() const;

private:
    Index remember(BeliefView belief);
    void hold_at(Index id, Index plan);
    bool back_up(Index id);
    std::optional<Plan> improved(BeliefView belief, const Match& now);
    Index keep(Plan plan);
    void walk(Budget& budget);
    Index action_on_walk(BeliefView belief, Index state, double boldness);
    void sweep_some(double until, Budget& budget);
    void begin_sweep();

    const GoalModel& problem_;
    PlanPool pool_;
    PlanBackup backup_;
    StateAdvice advice_;
    std::mt19937_64 random_;
    BeliefSet beliefs_;
    /// By belief.
    std::vector<Index> held_;
    std::vector<Index> start_plans_;
    double value_;

    double gap_ = infinite;
    /// Of the gap: the least gain that is kept.
    double gain_share_ = 1e-3;
    std::vector<Index> sweep_;
    std::size_t swept_ = 0;
    std::size_t gains_in_sweep_ = 0;
    std::size_t plans_when_collected_ = 0;
    double work_ = 0.0;
    double closing_work_ = 0.0;
};

}  // namespace boundscope::goals
