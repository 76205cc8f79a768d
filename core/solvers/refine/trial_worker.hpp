#pragma once

#include <atomic>

#include "core/solvers/refine/effort.hpp"
#include "core/solvers/sarsop/sarsop.hpp"

namespace boundscope::refine {

/// Runs SARSOP's trials for their share of each round. They find a reward at the end of a long way first.
class TrialWorker {
public:
    explicit TrialWorker(std::unique_ptr<TrialSolver> solver);

    /// Safe to read while it works. They stay as they were once the solver is dropped.
    double lower() const { return lower_; }
    double upper() const { return upper_; }
    /// While it is, it gets a fixed share of the work, and finds its own way.
    bool is_new() const;
    /// Null once it is dropped.
    TrialSolver* solver() const { return solver_.get(); }

    /// For both bounds, of which these are the best that are proven. Where the upper side is known to be
    /// quicker, the trials' lead above promises nothing.
    Claim claim(double lower, double upper, double gap, bool is_outpaced);
    /// The upper bound that they had with no more than this work.
    double upper_after(double work) const { return -upper_effort_.value_after(work); }

    bool can_work(std::size_t kept_free, Budget& budget) const {
        return solver_ && account.has_credit(budget) && budget.could_spare(kept_free);
    }
    void work(const GapGoal& goal, std::size_t kept_free, Budget& budget);
    void record_efforts();
    /// Their vectors must be bounds.
    void adopt(const FoundPlans& certified);
    /// Drops the solver, unless it beats one of these bounds.
    void make_room(double lower, double upper, Budget& budget);

    Account account;

private:
    std::unique_ptr<TrialSolver> solver_;
    std::atomic<double> lower_;
    std::atomic<double> upper_;
    Effort lower_effort_;
    Effort upper_effort_;
};

}  // namespace boundscope::refine
