#include "core/solvers/refine/refine.hpp"

#include "core/bounds/dense_fib.hpp"
#include "core/bounds/fib.hpp"
#include "core/solvers/pessimistic_values.hpp"
#include "core/solvers/refine/controllers.hpp"
#include "core/solvers/refine/tuning.hpp"
#include "core/solvers/refine/upper_side.hpp"
#include "core/solvers/sarsop/sarsop.hpp"

namespace boundscope::refine {
namespace {

struct Workers {
    /// For the controllers, where there are many observations.
    std::unique_ptr<const BlockModel> grouped;
    std::unique_ptr<UpperSide> upper_side;
    std::unique_ptr<Controllers> controllers;
    std::unique_ptr<TrialSolver> trials;

    /// In a large model this takes as long as the first rounds.
    Workers(const SolverSetup& setup, Budget& budget) {
        side_by_side([&] { upper_side = std::make_unique<UpperSide>(setup, budget); },
                     [&] {
                         const std::vector<QTable> values = blind_values(*setup.blocks, budget);
                         PlanSet blind(*setup.blocks, values);
                         grouped = setup.blocks->with_grouped_observations(budget);
                         controllers = std::make_unique<Controllers>(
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
          controllers_(std::move(workers.controllers)),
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
        const double gap = std::max(upper() - best_estimate(), goal.allowed_gap(lower()));
        const std::vector<QTable> unit_uppers = upper_side_->unit_values();
        if (upper_account_.has_credit(budget)) estimates_ = controllers_->snapshot();
        const LowerWorker::Task task{unit_uppers,    gap,       upper() - goal.allowed_gap(lower()), lower(),
                                     round_seconds_, kept_free_};
        side_by_side([&] { work_above(gap, budget, on_progress); },
                     [&] {
                         side_by_side([&] { controllers_->run(task, budget); },
                                      [&] { run_trials(goal, budget); });
                     });
        controllers_->first().suggest(std::exchange(suggested_, {}));
        record_efforts();
        // Trials find a reward at the end of a long way first.
        if (!grouped_ && trials_) controllers_->take_over(trials_->found_plans(), trial_lower_, gap);
        controllers_->hand_over(gap, budget);
        round_seconds_ = budget.seconds_used() - begun;
    }

    double settle(Budget& budget) override {
        const std::vector<BeliefView> beliefs = upper_side_->heaviest_points();
        double above = 0.0;
        double below = 0.0;
        side_by_side([&] { above = upper_side_->settle(budget); },
                     [&] { below = controllers_->first().settle(beliefs, budget); });
        upper_ = upper_side_->value();
        return above + below;
    }

    void make_room(Budget& budget) override {
        estimates_.reset();
        upper_side_->make_room();
        controllers_->make_room(trials_ ? trial_lower_.load() : -std::numeric_limits<double>::infinity());
        if (trials_ && !do_trials_lead() && trial_upper_ >= upper_)
            trials_.reset();
        else if (trials_)
            trials_->make_room(budget);
    }
    void keep_free(std::size_t bytes) override {
        kept_free_ = bytes;
        upper_side_->keep_free(bytes);
    }

    double lower() const override {
        return std::max(controllers_->leader().certified_value(), trial_lower_.load());
    }
    double upper() const override { return std::min(upper_, trial_upper_.load()); }
    double work() const override { return upper_account_.work + controllers_->work() + trial_account_.work; }
    PolicyPtr policy() override {
        return do_trials_lead() ? trials_->policy() : controllers_->leader().policy();
    }

    proof::Controller lower_proof() override {
        return do_trials_lead() ? trials_->lower_proof() : controllers_->leader().proof();
    }
    proof::UpperProof upper_proof() override {
        return upper_ <= trial_upper_ ? upper_side_->proof() : trials_->upper_proof();
    }
    ValuedPoints points() override {
        ValuedPoints known = upper_side_->points(controllers_->leader().certified_plans());
        if (trial_upper_ < upper_) known.add_all(trials_->points());
        return known;
    }

private:
    bool is_wide() const { return blocks_.widest_step() >= tuning.least_wide_step; }

    bool do_trials_lead() const { return trial_lower_ > controllers_->leader().certified_value(); }
    double best_estimate() const { return std::max(controllers_->best_estimate(), trial_lower_.load()); }

    void catch_up_with_fib(Budget& budget) {
        controllers_->prove(tuning.proof_tolerance * (upper() - lower()), budget);
        if (upper_side_->lower_to_fib(budget)) work_before_fib_.reset();
        upper_ = upper_side_->value();
    }

    void record_efforts() {
        upper_effort_.record(upper_account_.work, -upper_);
        controllers_->record_efforts();
        trial_upper_effort_.record(trial_account_.work, -trial_upper_);
        trial_lower_effort_.record(trial_account_.work, trial_lower_);
    }

    /// Trials are held against what is proven, since a controller's estimate may never be.
    void allot_work() {
        const double gap = std::max(upper() - best_estimate(), 0.0);
        std::vector<Claim> claims = controllers_->claims(trial_lower_, gap);
        if (!is_wide()) {
            claims.push_back(upper_effort_.claim(upper_account_, -upper(), gap));
            if (upper_ > trial_upper_) claims.back().least_share = tuning.least_upper_share;
        }
        const auto entries = static_cast<double>(blocks_.widest_step() * blocks_.model().action_count());
        if (!is_wide() || work() >= tuning.work_before_wide_trials * entries) {
            claims.push_back(trial_upper_effort_.claim(trial_account_, -upper(), gap) +
                             trial_lower_effort_.claim(trial_account_, lower(), gap));
            if (trial_account_.work < tuning.work_of_early_trials)
                claims.back().least_share = tuning.early_trial_share;
        }
        share_out(claims, round_work());
    }

    /// One step of the upper side must leave room for the others. Otherwise they take turns, and a thread
    /// waits.
    double round_work() const {
        const auto entries = static_cast<double>(blocks_.model().parts().rewards.size());
        const double upper_share = std::max(upper_account_.work / std::max(work(), 1.0), 0.5);
        const double most_work =
            std::max(tuning.most_round_work, (1.0 + tuning.point_growth) * upper_step_work_ / upper_share);
        return std::max(std::clamp(tuning.round_growth * work(), tuning.least_round_work, most_work),
                        tuning.least_round_work_per_entry * entries);
    }

    void work_above(double gap, Budget& budget, const std::function<void()>& on_progress) {
        const auto report = [&] {
            upper_ = upper_side_->value();
            on_progress();
        };
        // Another step is begun only if most of it is paid for.
        for (double due = 0.0; upper_account_.has_credit(budget, due); due = upper_step_work_ / 2) {
            upper_side_->tighten(gap, budget, report);
            std::ranges::copy(upper_side_->grow(*estimates_, gap, budget), std::back_inserter(suggested_));
            upper_step_work_ = upper_side_->take_work();
            upper_account_.work += upper_step_work_;
        }
        upper_ = upper_side_->value();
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
    std::unique_ptr<Controllers> controllers_;
    /// Dropped near the memory limit, if it holds neither bound.
    std::unique_ptr<TrialSolver> trials_;
    std::optional<PlanSet> estimates_;
    std::vector<TimedBelief> suggested_;
    double upper_;
    std::atomic<double> trial_lower_;
    std::atomic<double> trial_upper_;

    Account upper_account_;
    Account trial_account_;
    Effort upper_effort_;
    Effort trial_upper_effort_;
    Effort trial_lower_effort_;
    /// While FIB is still to come.
    std::optional<double> work_before_fib_;
    double upper_step_work_ = 0.0;
    std::size_t kept_free_ = 0;
    double round_seconds_ = 0.0;
};

}  // namespace
}  // namespace boundscope::refine

std::unique_ptr<boundscope::Solver> boundscope::make_refine(const SolverSetup& setup, Budget& budget) {
    return std::make_unique<refine::Refine>(setup, refine::Workers(setup, budget));
}
