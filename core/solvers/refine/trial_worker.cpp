#include "core/solvers/refine/trial_worker.hpp"

#include "core/solvers/refine/tuning.hpp"

namespace boundscope::refine {

TrialWorker::TrialWorker(std::unique_ptr<TrialSolver> solver)
    : solver_(std::move(solver)), lower_(solver_->lower()), upper_(solver_->upper()) {}

bool TrialWorker::is_new() const {
    return account.work < tuning.work_of_early_trials;
}

Claim TrialWorker::claim(double lower, double upper, double gap, bool is_outpaced) {
    const Claim above = is_outpaced ? Claim{&account, 0.0, tuning.least_racing_share}
                                    : upper_effort_.claim(account, -upper, gap);
    Claim both = above + lower_effort_.claim(account, lower, gap);
    if (is_new()) both.least_share = tuning.least_racing_share;
    return both;
}

void TrialWorker::work(const GapGoal& goal, std::size_t kept_free, Budget& budget) {
    if (!solver_ || !budget.could_spare(kept_free)) account.work = std::max(account.work, account.allowance);
    while (account.has_credit(budget) && !goal.is_met(lower_, upper_)) {
        const double before = solver_->work();
        solver_->step(goal, budget, {});
        account.spend(solver_->work() - before);
        lower_ = solver_->lower();
        upper_ = solver_->upper();
    }
}

void TrialWorker::record_efforts() {
    lower_effort_.record(account.work, lower_);
    upper_effort_.record(account.work, -upper_);
}

void TrialWorker::adopt(const FoundPlans& certified) {
    solver_->adopt(certified);
    if (solver_->lower() <= lower_) return;
    lower_ = solver_->lower();
    lower_effort_.start_anew(lower_);
}

void TrialWorker::make_room(double lower, double upper, Budget& budget) {
    if (lower_ <= lower && upper_ >= upper) solver_.reset();
    if (solver_) solver_->make_room(budget);
}

}  // namespace boundscope::refine
