#include "core/solvers/pacing.hpp"

#include "core/solvers/tuning.hpp"

namespace boundscope {

Pacing::Pacing(const SolverSetup& setup) : blocks_(*setup.blocks) {
    for (Index state = 0; state < blocks_.model().state_count(); ++state)
        largest_gain_ = std::max(largest_gain_, setup.start->bound->table().best(blocks_.original(state)));
    largest_gain_ +=
        std::max(blocks_.model().max_reward(), 0.0) + std::max(blocks_.objective().largest_terminal(), 0.0);
}

/// Each side loses a few margins a step, of the values that a good policy meets. The negative ones are
/// limited by the value at the start and by what can be gained on the way, so penalties do not count.
double Pacing::reach_of_rounding(double lower, double upper) const {
    const double met = largest_gain_ + std::abs(lower) + std::abs(upper);
    return 8 * (blocks_.margin().share() * met + blocks_.margin().underflow()) *
           blocks_.objective().effective_steps();
}

void Pacing::after_step(Solver& solver, double upper, Budget& budget) {
    if (solver.work() < next_checkpoint_ || budget.exhausted()) return;
    next_checkpoint_ = shared_tuning.work_between_checkpoints * solver.work();

    const auto is_near_rounding = [&] {
        return upper - solver.lower() <= reach_of_rounding(solver.lower(), upper);
    };
    // Settling may take as much work as the search, and a little in advance.
    const bool is_paid_for = settling_work_ <= solver.work() + shared_tuning.least_work_to_give_up;
    if (is_paid_for && !blocks_.objective().is_finite() && (blocks_.needs_settling() || is_near_rounding())) {
        settling_work_ += solver.settle(budget);
        upper = std::min(upper, solver.upper());
    }

    const double gap = upper - solver.lower();
    idle_checkpoints_ =
        is_near_rounding() && gap > shared_tuning.idle_gap_share * last_gap_ ? idle_checkpoints_ + 1 : 0;
    last_gap_ = gap;
    is_at_limit_ = idle_checkpoints_ >= shared_tuning.most_idle_checkpoints &&
                   solver.work() >= shared_tuning.least_work_to_give_up && !budget.exhausted();
}

}  // namespace boundscope
