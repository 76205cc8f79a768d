#include "core/solvers/refine/refine.hpp"

#include <cstdio>

#include "core/solvers/refine/lower_side.hpp"
#include "core/solvers/refine/upper_side.hpp"
#include "core/solvers/tune.hpp"

namespace boundscope::refine {
namespace {

class Refine final : public Solver {
public:
    Refine(const SolverSetup& setup, Budget& budget)
        : blocks_(*setup.blocks), upper_side_(setup, budget), lower_side_(blocks_, setup.seed + 2, budget) {}

    void step(const GapGoal& goal, Budget& budget, const std::function<void()>& on_progress) override {
        const double upper_before = upper();
        const double gap =
            std::max(upper_before - std::max(lower(), lower_side_.estimate()), goal.allowed_gap(lower()));
        const QTable unit_uppers = upper_side_.values().first_rows(blocks_.model().state_count());
        const double allowance = TUNE(SHARE, 0.7) * (upper_work_ + last_round_work_);
        const auto work_below = [&] {
            while (lower_work_ <= allowance && !budget.exhausted()) {
                lower_side_.improve(unit_uppers, gap, budget);
                lower_work_ += 20000 + lower_side_.take_work();
                const bool is_closing = upper_before - lower_side_.estimate() <= goal.allowed_gap(lower());
                if (certify_work_ <= TUNE(CERT, 0.25) * lower_work_ || is_closing) {
                    lower_side_.certify(TUNE(CTOL, 0.01) * gap, budget);
                    const double work = lower_side_.take_work();
                    certify_work_ += work;
                    lower_work_ += work;
                }
            }
        };
        const double t0 = budget.seconds_used();
        double t1 = 0;
        side_by_side(
            [&] {
                upper_side_.tighten(gap, budget, on_progress);
                t1 = budget.seconds_used();
            },
            work_below);
        const double t2 = budget.seconds_used();
        if (budget.exhausted()) return;
        lower_side_.suggest(upper_side_.grow(
            [&](BeliefView belief) { return lower_side_.estimate_at(belief); }, gap, budget));
        last_round_work_ = upper_side_.take_work();
        upper_work_ += last_round_work_;
        if (TUNE(LOG, 0) > 0)
            std::fprintf(
                stderr, "t %.2f (up %.2f both %.2f) L %.6f est %.6f U %.6f P %zu N %zu work %.2f %.2f %.2f\n",
                budget.seconds_used(), t1 - t0, t2 - t0, lower(), lower_side_.estimate(), upper(),
                upper_side_.point_count(), lower_side_.node_count(), upper_work_ * 1e-9, lower_work_ * 1e-9,
                certify_work_ * 1e-9);
    }

    double lower() const override { return lower_side_.certified_value(); }
    double upper() const override { return upper_side_.value(); }
    PolicyPtr policy() override { return lower_side_.policy(); }
    ValuedPoints points() override {
        return upper_side_.points([&](BeliefView belief) { return lower_side_.estimate_at(belief); });
    }

private:
    const BlockModel& blocks_;
    UpperSide upper_side_;
    LowerSide lower_side_;
    double upper_work_ = 0.0;
    double last_round_work_ = 0.0;
    double lower_work_ = 0.0;
    double certify_work_ = 0.0;
};

}  // namespace
}  // namespace boundscope::refine

std::unique_ptr<boundscope::Solver> boundscope::make_refine(const SolverSetup& setup, Budget& budget) {
    return std::make_unique<refine::Refine>(setup, budget);
}
