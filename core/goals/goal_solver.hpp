#pragma once

#include "core/goals/growth.hpp"
#include "core/goals/trial.hpp"
#include "core/goals/upper/exact_loops.hpp"
#include "core/proof/staying_game.hpp"
#include "core/solvers/solver_kind.hpp"
#include "core/solvers/solver_point.hpp"

namespace boundscope::goals {

/// Goes on from an informed bound's graph. SARSOP does so by trials, and every other solver as Refine does.
class GoalSolver {
public:
    GoalSolver(UpperGraph& graph, ExactLoops& loops, SolverKind kind, LpEngine engine, std::uint64_t seed);

    /// One trial or round, which the budget may cut short. `on_progress` is called on this thread.
    void step(Budget& budget, const std::function<void()>& on_progress);

    double lower() const { return lower_.value(); }
    /// Whether it has been shown that no policy almost surely arrives, where one must.
    bool is_hopeless() const { return is_hopeless_; }
    /// Whether nothing has been gained, nor a point found, for so long that more steps would not help.
    bool is_stuck() const;

    proof::Controller controller() const { return lower_.controller(); }
    std::vector<SolverPoint> points() const;

private:
    double gap() const { return graph_.start_value() - lower_.value(); }
    void advise();
    void seed(Budget& budget);
    void seed_arrival(Budget& budget);
    void seed_staying(Budget& budget);
    void follow_upper(Budget& budget);
    void hand_over_points();
    void settle_upper(double gap, bool solves, Budget& budget);
    std::size_t work_above(const PlanShelves& plans, double gap, Budget& budget);
    std::size_t refine(Budget& budget, const std::function<void()>& on_progress);
    void share_work(double upper_before, double lower_before);
    std::size_t try_once(Budget& budget);
    double upper_work() const { return settling_work_ + graph_.work() + growth_.work() + trials_.work(); }

    UpperGraph& graph_;
    ExactLoops& loops_;
    bool uses_trials_;
    LowerSide lower_;
    Growth growth_;
    Trials trials_;
    std::optional<proof::StayingGame> game_;
    std::mt19937_64 random_;

    bool is_seeded_ = false;
    bool is_hopeless_ = false;
    unsigned rounds_ = 0;
    unsigned idle_rounds_ = 0;
    Index handed_rows_;
    /// The smallest reward, or 1.
    double least_stake_ = 1.0;
    Index staying_rows_ = 0;
    double settling_work_ = 0.0;
    /// Of one settling of the whole graph.
    double whole_work_ = 0.0;
    double following_work_ = 0.0;
    /// Of the upper side's last round; and the lower side's work for each unit of that.
    double round_work_ = 1e5;
    double lower_share_ = 1.0;
    /// The shares of the gap that each side has lately closed.
    double upper_gain_ = 0.0;
    double lower_gain_ = 0.0;
    double trial_work_when_settled_ = 0.0;
    std::size_t points_since_settled_ = 0;
    double gap_when_idle_ = infinite;
};

}  // namespace boundscope::goals
