#include "core/run/goal_search.hpp"

#include <fmt/format.h>

#include <new>

#include "core/goals/goal_bound.hpp"
#include "core/goals/goal_solver.hpp"
#include "core/goals/lower/controllers.hpp"
#include "core/goals/lower/sure_arrival.hpp"
#include "core/goals/upper/graph_proof.hpp"
#include "core/goals/upper/informed_bounds.hpp"
#include "core/model/precision.hpp"
#include "core/run/remark.hpp"
#include "core/solvers/gap.hpp"

namespace boundscope {

using goals::infinite;

class GoalSearch::State {
public:
    State(ModelPtr model, const Objective& objective, Recorder& recorder, Budget& budget)
        : problem_(std::make_shared<const goals::GoalModel>(std::move(model), objective, budget)),
          recorder_(recorder),
          graph_(problem_),
          loops_(graph_.table()),
          bounds_(graph_, loops_) {}

    StopReason advance(const RunSpec& spec, Budget& budget, const std::function<void()>& after_step) {
        if (has_failed_) return StopReason::MemoryLimit;
        has_policy_ = spec.solver.has_value();
        try {
            return work(spec, budget, after_step);
        } catch (const std::bad_alloc&) {
            // What was proven stays true, but a structure may be half updated, so no more steps are taken.
            has_failed_ = true;
            return StopReason::MemoryLimit;
        }
    }

    void fill(RunResult& result) const {
        result.iterations = has_policy_ ? steps_ : bounds_.iterations();
        result.reached = is_infinite() ? result.spec.bound : bounds_.reached();
        result.remark = is_infinite() ? remark_on_infinity() : remark_on(result, solver_.has_value());
        if (has_too_many_supports_)
            result.remark =
                "The supports are too many to tell whether every policy arrives, so there is no upper end.";
        result.one_step_beliefs = bounds_.one_step_beliefs();
        result.two_step_beliefs = bounds_.two_step_beliefs();
        goals::PointTable table = all_arrive_ == true ? graph_.table() : goals::PointTable(problem_);
        result.bound = std::make_shared<goals::GoalBound>(
            std::move(table), solver_ ? BoundKind::Otib : bounds_.reached(),
            static_cast<Index>(bounds_.one_step_beliefs().value_or(0)));
        if (has_policy_) result.policy = goals::policy_of(*problem_, controller());
        if (solver_ && !has_failed_ && all_arrive_ == true) result.points = solver_->points();
    }

    void write_proofs(proof::Certificate& certificate) const {
        if (certificate.upper < problem_->objective().most_possible())
            certificate.above = goals::proof_of(graph_, loops_);
        if (solver_) certificate.below = solver_->controller();
    }

private:
    bool is_hopeless() const {
        if (problem_->objective().value_of_missing() >= 0.0) return false;
        return lacks_sure_arrival_ || (solver_ && solver_->is_hopeless()) ||
               goals::unless_hopeless(graph_.start_value()) == -infinite;
    }
    bool is_infinite() const { return is_hopeless() || missing_; }
    double lower() const {
        return missing_ ? infinite : solver_ ? solver_->lower() : problem_->objective().least_possible();
    }
    double upper() const {
        return is_hopeless() ? -infinite : all_arrive_ == true ? graph_.start_value() : infinite;
    }
    proof::Controller controller() const {
        return missing_ ? *missing_ : solver_ ? solver_->controller() : goals::idle_controller(*problem_);
    }

    void record(std::string_view phase) {
        recorder_.record(phase, std::nullopt, has_policy_ || missing_ ? std::optional(lower()) : std::nullopt,
                         upper());
    }

    std::string remark_on_infinity() const {
        return is_hopeless() ? "No policy is sure to reach the goal, so the value is infinite."
                             : "A policy can miss the goal, so the value is infinite.";
    }

    /// The most reward has a finite bound only if every policy arrives.
    void find_who_arrives(Budget& budget) {
        if (problem_->objective().value_of_missing() < infinite) {
            all_arrive_ = true;
            return;
        }
        proof::StayingGame game(problem_->model(), problem_->objective());
        const std::optional<Index> state = proof::state_that_misses(problem_->model(), game, budget);
        has_too_many_supports_ = !state && !budget.exhausted();
        if (state) all_arrive_ = *state == no_index;
        if (all_arrive_ == false)
            missing_ = goals::missing_controller(*problem_, game, *state, *game.solve({&*state, 1}, budget));
    }

    /// Loops without a way out take the table to about a cost over the margin. The supports then decide.
    void suspect_hopeless(Budget& budget) {
        const Pomdp& model = problem_->model();
        const double largest = std::max({-model.min_reward(), model.max_reward(), goals::least_value});
        if (has_suspected_ || is_hopeless() || problem_->objective().value_of_missing() >= 0.0 ||
            graph_.start_value() > -1e6 * largest)
            return;
        lacks_sure_arrival_ = goals::SureArrival(*problem_, budget).is_possible() == false;
        has_suspected_ = !budget.exhausted();
    }

    StopReason work(const RunSpec& spec, Budget& budget, const std::function<void()>& after_step) {
        if (!all_arrive_) find_who_arrives(budget);
        suspect_hopeless(budget);
        StopReason stop = StopReason::Converged;
        if (!solver_ && !is_infinite()) stop = compute_bound(spec, budget);
        record(solver_ ? info_of(*spec.solver).name : info_of(bounds_.reached()).name);
        if (is_infinite()) return StopReason::Converged;
        if (!spec.solver) return stop;
        if (budget.exhausted()) return budget.reason();
        if (!solver_) solver_.emplace(graph_, loops_, *spec.solver, spec.lp, spec.seed);
        return solve(spec, budget, after_step);
    }

    StopReason compute_bound(const RunSpec& spec, Budget& budget) {
        const goals::InformedOptions options{spec.solver ? default_solver_precision : *spec.precision,
                                             spec.solver ? std::nullopt : spec.limits.max_iterations, spec.lp,
                                             spec.solver.has_value()};
        record(info_of(bounds_.reached()).name);
        return bounds_.reach(spec.bound, options, budget, [&](BoundKind kind, std::string_view activity) {
            if (activity.empty()) recorder_.count_iteration();
            suspect_hopeless(budget);
            record(activity.empty() ? std::string(info_of(kind).name)
                                    : fmt::format("{} {}", info_of(kind).name, activity));
        });
    }

    StopReason solve(const RunSpec& spec, Budget& budget, const std::function<void()>& after_step) {
        const GapGoal goal{*spec.precision, spec.absolute};
        const std::string_view name = info_of(*spec.solver).name;
        for (std::uint64_t steps = 0;; ++steps) {
            record(name);
            if (is_hopeless() || (std::isfinite(upper() - lower()) && goal.is_met(lower(), upper())))
                return StopReason::Converged;
            if (solver_->is_stuck() && steps > 0) {
                const bool is_zero =
                    !goal.absolute && is_zero_within_rounding(lower(), upper(), goal.precision);
                return is_zero ? StopReason::Converged : StopReason::PrecisionLimit;
            }
            if (!budget.exhausted()) after_step();
            if (budget.exhausted()) return budget.reason();
            if (steps == spec.limits.max_iterations) return StopReason::IterationLimit;
            solver_->step(budget, [&] { record(name); });
            ++steps_;
            recorder_.count_iteration();
        }
    }

    goals::GoalModelPtr problem_;
    Recorder& recorder_;
    goals::UpperGraph graph_;
    goals::ExactLoops loops_;
    goals::InformedBounds bounds_;
    std::optional<goals::GoalSolver> solver_;
    /// Of the policies that count. Unknown while the supports have not told.
    std::optional<bool> all_arrive_;
    std::optional<proof::Controller> missing_;
    bool lacks_sure_arrival_ = false;
    bool has_too_many_supports_ = false;
    bool has_suspected_ = false;
    bool has_policy_ = false;
    bool has_failed_ = false;
    std::uint64_t steps_ = 0;
};

GoalSearch::GoalSearch(ModelPtr model, const Objective& objective, Recorder& recorder, Budget& budget)
    : state_(std::make_unique<State>(std::move(model), objective, recorder, budget)) {}

GoalSearch::~GoalSearch() = default;

StopReason GoalSearch::advance(const RunSpec& spec, Budget& budget, const std::function<void()>& after_step) {
    return state_->advance(spec, budget, after_step);
}

void GoalSearch::fill(RunResult& result) const {
    state_->fill(result);
}

void GoalSearch::write_proofs(proof::Certificate& certificate) const {
    state_->write_proofs(certificate);
}

}  // namespace boundscope
