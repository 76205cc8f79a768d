#include "core/solvers/refine/refine.hpp"

#include "core/bounds/dense_fib.hpp"
#include "core/bounds/fib.hpp"
#include "core/solvers/pessimistic_values.hpp"
#include "core/solvers/refine/cyclic_controller.hpp"
#include "core/solvers/refine/effort.hpp"
#include "core/solvers/refine/layered_controller.hpp"
#include "core/solvers/refine/tuning.hpp"
#include "core/solvers/refine/upper_side.hpp"
#include "core/solvers/sarsop/sarsop.hpp"

namespace boundscope::refine {
namespace {

/// What one of the three workers has spent, and may spend by the end of this round.
struct Account {
    double work = 0.0;
    double allowance = 0.0;

    bool has_credit(Budget& budget) const { return work < allowance && !budget.exhausted(); }
};

std::unique_ptr<LowerSide> make_lower_side(PlanSet blind, std::uint64_t seed) {
    if (blind.blocks().objective().is_finite())
        return std::make_unique<LayeredController>(std::move(blind), seed);
    return std::make_unique<CyclicController>(std::move(blind), seed);
}

struct Workers {
    /// For the lower side, where there are many observations.
    std::unique_ptr<const BlockModel> grouped;
    std::unique_ptr<UpperSide> upper_side;
    std::unique_ptr<LowerSide> lower_side;
    std::unique_ptr<TrialSolver> trials;

    /// In a large model this takes as long as the first rounds.
    Workers(const SolverSetup& setup, Budget& budget) {
        side_by_side([&] { upper_side = std::make_unique<UpperSide>(setup, budget); },
                     [&] {
                         const std::vector<QTable> values = blind_values(*setup.blocks, budget);
                         PlanSet blind(*setup.blocks, values);
                         grouped = setup.blocks->with_grouped_observations(budget);
                         lower_side = make_lower_side(
                             grouped ? PlanSet(*grouped, values) : blind.shared_copy(), setup.seed + 2);
                         trials = make_sarsop_from(std::move(blind), setup, budget);
                     });
    }
};

class Refine final : public Solver {
public:
    Refine(const SolverSetup& setup, Workers workers)
        : blocks_(*setup.blocks),
          grouped_(std::move(workers.grouped)),
          upper_side_(std::move(workers.upper_side)),
          lower_side_(std::move(workers.lower_side)),
          trials_(std::move(workers.trials)),
          upper_(upper_side_->value()),
          trial_lower_(trials_->lower()),
          trial_upper_(trials_->upper()) {
        if (setup.start->kind == BoundKind::Qmdp && is_fib_slow(blocks_.original_model()))
            work_before_fib_ = tuning.work_before_fib * fib_terms(blocks_.original_model());
        record_efforts();
    }

    void step(const GapGoal& goal, Budget& budget, const std::function<void()>& on_progress) override {
        const double begun = budget.seconds_used();
        if (work_before_fib_ && work() >= *work_before_fib_) {
            catch_up_with_fib(budget);
            return;
        }
        allot_work();
        const double gap =
            std::max(upper() - std::max(lower(), controller_effort_.value()), goal.allowed_gap(lower()));
        const std::vector<QTable> unit_uppers = upper_side_->unit_values();
        if (upper_account_.has_credit(budget)) estimates_ = lower_side_->snapshot();
        const double target = upper() - goal.allowed_gap(lower());
        const double rival = trial_lower_;
        side_by_side([&] { work_above(gap, budget, on_progress); },
                     [&] {
                         side_by_side([&] { work_below(unit_uppers, gap, target, rival, budget); },
                                      [&] { run_trials(goal, budget); });
                     });
        lower_side_->suggest(std::exchange(suggested_, {}));
        record_efforts();
        hand_over_plans(gap);
        round_seconds_ = budget.seconds_used() - begun;
    }

    double settle(Budget& budget) override {
        const std::vector<BeliefView> beliefs = upper_side_->heaviest_points();
        double above = 0.0;
        double below = 0.0;
        side_by_side([&] { above = upper_side_->settle(budget); },
                     [&] { below = lower_side_->settle(beliefs, budget); });
        upper_ = upper_side_->value();
        return above + below;
    }

    void make_room(Budget& budget) override {
        estimates_.reset();
        upper_side_->make_room();
        if (trials_ && trial_lower_ <= lower_side_->certified_value() && trial_upper_ >= upper_)
            trials_.reset();
        else if (trials_)
            trials_->make_room(budget);
    }
    void keep_free(std::size_t bytes) override {
        kept_free_ = bytes;
        upper_side_->keep_free(bytes);
    }

    double lower() const override { return std::max(lower_side_->certified_value(), trial_lower_.load()); }
    double upper() const override { return std::min(upper_, trial_upper_.load()); }
    double work() const override { return upper_account_.work + lower_account_.work + trial_account_.work; }
    PolicyPtr policy() override {
        return lower_side_->certified_value() >= trial_lower_ ? lower_side_->policy() : trials_->policy();
    }

    proof::Controller lower_proof() override {
        return lower_side_->certified_value() >= trial_lower_ ? lower_side_->proof() : trials_->lower_proof();
    }
    proof::UpperProof upper_proof() override {
        return upper_ <= trial_upper_ ? upper_side_->proof() : trials_->upper_proof();
    }
    ValuedPoints points() override {
        ValuedPoints known = upper_side_->points(lower_side_->certified_plans());
        if (trial_upper_ < upper_) known.add_all(trials_->points());
        return known;
    }

private:
    bool is_wide() const { return blocks_.widest_step() >= tuning.least_wide_step; }

    void catch_up_with_fib(Budget& budget) {
        if (!is_proven_) prove(upper() - lower(), budget);
        if (upper_side_->lower_to_fib(budget)) work_before_fib_.reset();
        upper_ = upper_side_->value();
    }

    /// Trials find a reward at the end of a long way first. The controller goes on from their plans, and the
    /// upper side judges by them.
    void hand_over_plans(double gap) {
        if (grouped_ || !trials_ ||
            trial_lower_ <= controller_effort_.value() + tuning.lead_for_adoption * gap)
            return;
        lower_side_->adopt(trials_->found_plans());
        controller_effort_.credit(lower_side_->estimate());
    }

    void record_efforts() {
        upper_effort_.record(upper_account_.work, -upper_);
        controller_effort_.record(lower_account_.work, lower_side_->estimate());
        trial_upper_effort_.record(trial_account_.work, -trial_upper_);
        trial_lower_effort_.record(trial_account_.work, trial_lower_);
    }

    void allot_work() {
        const double best_lower = std::max(controller_effort_.value(), trial_lower_.load());
        const double gap = std::max(upper() - best_lower, 0.0);
        const double unproven = std::max(controller_effort_.value() - lower(), 0.0);
        const std::vector<double> shares = share_out(
            {upper_effort_.promise(-upper(), gap), controller_effort_.promise(best_lower, gap) + unproven / 2,
             trial_upper_effort_.promise(-upper(), gap) + trial_lower_effort_.promise(best_lower, gap)},
            {upper_account_.work, lower_account_.work, trial_account_.work},
            std::max(
                std::clamp(tuning.round_growth * work(), tuning.least_round_work, tuning.most_round_work),
                tuning.least_round_work_per_entry *
                    static_cast<double>(blocks_.model().parts().rewards.size())));
        upper_account_.allowance = upper_account_.work + shares[0];
        lower_account_.allowance = lower_account_.work + shares[1];
        trial_account_.allowance = trial_account_.work + shares[2];
        if (!is_wide()) return;
        lower_account_.allowance += shares[0] + shares[2];
        upper_account_.allowance = 0.0;
        const auto entries = static_cast<double>(blocks_.widest_step() * blocks_.model().action_count());
        if (work() < tuning.work_before_wide_trials * entries) trial_account_.allowance = 0.0;
    }

    void work_above(double gap, Budget& budget, const std::function<void()>& on_progress) {
        const auto report = [&] {
            upper_ = upper_side_->value();
            on_progress();
        };
        while (upper_account_.has_credit(budget)) {
            upper_side_->tighten(gap, budget, report);
            std::ranges::copy(upper_side_->grow(*estimates_, gap, budget), std::back_inserter(suggested_));
            upper_account_.work += upper_side_->take_work();
        }
        upper_ = upper_side_->value();
    }

    /// A proof is costly, so it is due only when it would close the gap, is paid for, or is the last in time.
    void work_below(std::span<const QTable> unit_uppers, double gap, double target, double rival,
                    Budget& budget) {
        while (lower_account_.has_credit(budget) && !is_time_short(improve_seconds_, budget)) {
            const double begun = budget.seconds_used();
            lower_side_->allow_growth(budget.could_spare(kept_free_));
            lower_side_->improve(unit_uppers, gap, budget);
            lower_account_.work += lower_side_->take_work();
            improve_seconds_ = budget.seconds_used() - begun;
            const double estimate = lower_side_->estimate();
            is_proven_ = estimate <= std::max(lower_side_->certified_value(), rival);
            if (!is_proven_ &&
                (estimate >= target || proof_work_ <= tuning.proof_share * lower_account_.work))
                prove(gap, budget);
        }
        if (!is_time_short(std::max(improve_seconds_, round_seconds_), budget)) return;
        if (!is_proven_) prove(gap, budget);
        lower_account_.work = std::max(lower_account_.work, lower_account_.allowance);
    }

    /// Whether `seconds` more would leave too little time for a proof.
    bool is_time_short(double seconds, const Budget& budget) const {
        const std::optional<double> left = budget.seconds_left();
        return left &&
               *left < tuning.last_proof_safety *
                           (seconds + seconds_per_node_ * static_cast<double>(lower_side_->node_count()));
    }

    void prove(double gap, Budget& budget) {
        const double begun = budget.seconds_used();
        lower_side_->certify(tuning.proof_tolerance * gap, budget);
        seconds_per_node_ =
            (budget.seconds_used() - begun) / static_cast<double>(lower_side_->node_count() + 1);
        const double work = lower_side_->take_work();
        proof_work_ += work;
        lower_account_.work += work;
        is_proven_ = true;
    }

    void run_trials(const GapGoal& goal, Budget& budget) {
        if (!trials_ || !budget.could_spare(kept_free_))
            trial_account_.work = std::max(trial_account_.work, trial_account_.allowance);
        while (trial_account_.has_credit(budget) &&
               trial_upper_ - trial_lower_ > goal.allowed_gap(trial_lower_)) {
            trials_->step(goal, budget, {});
            trial_account_.work = trials_->work();
            trial_lower_ = trials_->lower();
            trial_upper_ = trials_->upper();
        }
    }

    const BlockModel& blocks_;
    std::unique_ptr<const BlockModel> grouped_;
    std::unique_ptr<UpperSide> upper_side_;
    std::unique_ptr<LowerSide> lower_side_;
    /// Dropped near the memory limit, if it holds neither bound.
    std::unique_ptr<TrialSolver> trials_;
    std::optional<PlanSet> estimates_;
    std::vector<TimedBelief> suggested_;
    double upper_;
    std::atomic<double> trial_lower_;
    std::atomic<double> trial_upper_;

    Account upper_account_;
    Account lower_account_;
    Account trial_account_;
    Effort upper_effort_;
    Effort controller_effort_;
    Effort trial_upper_effort_;
    Effort trial_lower_effort_;
    /// While FIB is still to come.
    std::optional<double> work_before_fib_;
    std::size_t kept_free_ = 0;
    double proof_work_ = 0.0;
    double round_seconds_ = 0.0;
    double improve_seconds_ = 0.0;
    double seconds_per_node_ = 0.0;
    bool is_proven_ = true;
};

}  // namespace
}  // namespace boundscope::refine

std::unique_ptr<boundscope::Solver> boundscope::make_refine(const SolverSetup& setup, Budget& budget) {
    return std::make_unique<refine::Refine>(setup, refine::Workers(setup, budget));
}
