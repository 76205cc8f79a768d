#include "core/solvers/refine/refine.hpp"

#include "core/bounds/dense_fib.hpp"
#include "core/bounds/fib.hpp"
#include "core/solvers/pessimistic_values.hpp"
#include "core/solvers/refine/controllers.hpp"
#include "core/solvers/refine/tuning.hpp"
#include "core/solvers/refine/upper_side.hpp"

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
          upper_(upper_side_->value()) {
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
        if (controllers_->due() > 0.0) controllers_->first().show(upper_side_->draw_ways());
        if (shares_plans() && !trials_.is_new() && trials_.can_work(kept_free_, budget))
            controllers_->lend_to(trials_, gap);
        const LowerWorker::Task task{unit_uppers,    gap,       upper() - goal.allowed_gap(lower()), lower(),
                                     round_seconds_, kept_free_};
        side_by_side([&] { work_above(gap, budget, on_progress); }, [&] { work_beside(task, goal, budget); });
        controllers_->first().suggest(std::exchange(suggested_, {}));
        record_efforts();
        if (shares_plans()) controllers_->take_over(trials_, gap);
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
        controllers_->make_room(trials_.solver() != nullptr ? trials_.lower()
                                                            : -std::numeric_limits<double>::infinity());
        trials_.make_room(controllers_->leader().certified_value(), upper_, budget);
    }
    void keep_free(std::size_t bytes) override {
        kept_free_ = bytes;
        upper_side_->keep_free(bytes);
    }

    double lower() const override {
        return std::max(controllers_->leader().certified_value(), trials_.lower());
    }
    double upper() const override { return std::min(upper_, trials_.upper()); }
    double work() const override { return upper_account_.work + controllers_->work() + trials_.account.work; }
    PolicyPtr policy() override {
        return do_trials_lead() ? trials_.solver()->policy() : controllers_->leader().policy();
    }

    proof::Controller lower_proof() override {
        return do_trials_lead() ? trials_.solver()->lower_proof() : controllers_->leader().proof();
    }
    proof::UpperProof upper_proof() override {
        return upper_ <= trials_.upper() ? upper_side_->proof() : trials_.solver()->upper_proof();
    }
    ValuedPoints points() override {
        ValuedPoints known = upper_side_->points(controllers_->leader().certified_plans());
        if (trials_.upper() < upper_ || (upper_account_.work == 0.0 && trials_.solver() != nullptr))
            known.add_all(trials_.solver()->points());
        return known;
    }

private:
    bool is_wide() const { return blocks_.widest_step() >= tuning.least_wide_step; }
    /// The trials' plans have a link for every observation, and not for every group.
    bool shares_plans() const { return !grouped_ && trials_.solver() != nullptr; }

    bool do_trials_lead() const { return trials_.lower() > controllers_->leader().certified_value(); }
    double best_estimate() const { return std::max(controllers_->best_estimate(), trials_.lower()); }

    void catch_up_with_fib(Budget& budget) {
        controllers_->prove(tuning.proof_tolerance * (upper() - lower()), budget);
        if (upper_side_->lower_to_fib(budget)) work_before_fib_.reset();
        upper_ = upper_side_->value();
    }

    void record_efforts() {
        upper_effort_.record(upper_account_.work, -upper_);
        controllers_->record_efforts();
        trials_.record_efforts();
    }

    /// Only the lower of the two upper bounds counts, so their workers race. One that is behind for want of
    /// work is not held back. Trials are held against what is proven, since a controller's estimate may never
    /// be.
    void allot_work() {
        // In a large model the others' first steps are long, and the trials soon have a policy for them to go
        // on from.
        if (work() == 0.0 && shares_plans() && !is_wide()) {
            trials_.account.allowance = round_work();
            return;
        }
        const double gap = std::max(upper() - best_estimate(), 0.0);
        const bool is_behind = !is_wide() && upper_ > trials_.upper();
        const bool is_quicker =
            is_behind && upper_ <= trials_.upper_after(tuning.handicap_of_trials * upper_account_.work);
        std::vector<Claim> claims = controllers_->claims(trials_.lower(), gap);
        if (!is_wide())
            claims.push_back(upper_effort_.claim(upper_account_, is_quicker ? -upper_ : -upper(), gap));
        if (is_behind) claims.back().least_share = tuning.least_racing_share;
        const auto entries = static_cast<double>(blocks_.widest_step() * blocks_.model().action_count());
        if (!is_wide() || work() >= tuning.work_before_wide_trials * entries)
            claims.push_back(trials_.claim(lower(), upper(), gap, is_quicker));
        share_out(claims, round_work());
    }

    /// One step of the upper side must leave room for the others. Otherwise they take turns, and a thread
    /// waits.
    double round_work() const {
        const auto entries = static_cast<double>(blocks_.model().parts().rewards.size());
        const double upper_share = std::max(upper_account_.work / std::max(work(), 1.0), 0.5);
        const double most_work =
            std::max(tuning.most_round_work, (1.0 + tuning.point_growth) * upper_account_.step / upper_share);
        return std::max(std::clamp(tuning.round_growth * work(), tuning.least_round_work, most_work),
                        tuning.least_round_work_per_entry * entries);
    }

    void work_above(double gap, Budget& budget, const std::function<void()>& on_progress) {
        const auto report = [&] {
            upper_ = upper_side_->value();
            on_progress();
        };
        // Another step is begun only if most of it is paid for.
        for (double due = 0.0; upper_account_.has_credit(budget, due); due = upper_account_.step / 2) {
            upper_side_->tighten(gap, budget, report);
            std::ranges::copy(upper_side_->grow(*estimates_, gap, budget), std::back_inserter(suggested_));
            upper_account_.spend(upper_side_->take_work());
        }
        upper_ = upper_side_->value();
    }

    /// The longer begins first, so that the threads end together.
    void work_beside(const LowerWorker::Task& task, const GapGoal& goal, Budget& budget) {
        std::function<void()> longer = [&] { controllers_->run(task, budget); };
        std::function<void()> shorter = [&] { trials_.work(goal, kept_free_, budget); };
        if (trials_.account.due() > controllers_->due()) std::swap(longer, shorter);
        side_by_side(longer, shorter);
    }

    const BlockModel& blocks_;
    std::unique_ptr<const BlockModel> grouped_;
    std::unique_ptr<UpperSide> upper_side_;
    std::unique_ptr<Controllers> controllers_;
    TrialWorker trials_;
    std::optional<PlanSet> estimates_;
    std::vector<TimedBelief> suggested_;
    double upper_;

    Account upper_account_;
    Effort upper_effort_;
    /// While FIB is still to come.
    std::optional<double> work_before_fib_;
    std::size_t kept_free_ = 0;
    double round_seconds_ = 0.0;
};

}  // namespace
}  // namespace boundscope::refine

std::unique_ptr<boundscope::Solver> boundscope::make_refine(const SolverSetup& setup, Budget& budget) {
    return std::make_unique<refine::Refine>(setup, refine::Workers(setup, budget));
}
