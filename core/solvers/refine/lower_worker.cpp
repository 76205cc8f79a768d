#include "core/solvers/refine/lower_worker.hpp"

#include "core/solvers/refine/tuning.hpp"

namespace boundscope::refine {

/// A proof is costly, so it is due only when it would close the gap, is paid for, or is the last in time.
void LowerWorker::work(const Task& task, Budget& budget) {
    while (account.has_credit(budget) && !is_time_short(improve_seconds_, budget)) {
        const double begun = budget.seconds_used();
        side_->allow_growth(budget.could_spare(task.kept_free));
        side_->improve(task.unit_uppers, task.gap, budget);
        account.spend(side_->take_work());
        improve_seconds_ = budget.seconds_used() - begun;
        const double estimate = side_->estimate();
        is_proven_ = estimate <= std::max(side_->certified_value(), task.rival);
        if (estimate >= task.target || proof_work_ <= tuning.proof_share * account.work)
            prove(tuning.proof_tolerance * task.gap, budget);
    }
    if (!is_time_short(std::max(improve_seconds_, task.round_seconds), budget)) return;
    prove(tuning.last_proof_tolerance * task.gap, budget);
    account.work = std::max(account.work, account.allowance);
}

bool LowerWorker::is_time_short(double seconds, const Budget& budget) const {
    const std::optional<double> left = budget.seconds_left();
    return left && *left < tuning.last_proof_safety *
                               (seconds + seconds_per_node_ * static_cast<double>(side_->node_count()));
}

void LowerWorker::prove(double tolerance, Budget& budget) {
    if (std::exchange(is_proven_, true)) return;
    const double begun = budget.seconds_used();
    side_->certify(tolerance, budget);
    seconds_per_node_ = (budget.seconds_used() - begun) / static_cast<double>(side_->node_count() + 1);
    const double work = side_->take_work();
    proof_work_ += work;
    account.work += work;
}

}  // namespace boundscope::refine
