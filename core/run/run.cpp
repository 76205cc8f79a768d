#include "core/run/run.hpp"

#include <fmt/format.h>

#include <new>
#include <stdexcept>

#include "core/bounds/compute_bound.hpp"
#include "core/run/recorder.hpp"
#include "core/simd/tiles.hpp"
#include "core/solvers/refine/refine.hpp"
#include "core/solvers/sarsop/sarsop.hpp"
#include "core/support/memory.hpp"
#include "core/support/parallel.hpp"

namespace boundscope {
namespace {

/// What the program itself takes, which a user's limit is meant to include.
constexpr std::size_t baseline_bytes = 8 * megabyte;

/// Repeats the action whose worst reward is best.
PolicyPtr safest_policy(const Pomdp& model, double discount) {
    std::vector<double> worst(model.action_count(), model.max_reward());
    VectorGroup group;
    for (Index state = 0; state < model.state_count(); ++state) {
        group.states.push_back(state);
        for (Index action = 0; action < worst.size(); ++action)
            worst[action] = std::min(worst[action], model.reward(state, action));
    }
    const Index action = best_action(worst);
    group.vectors.push_back({action, std::make_shared<std::vector<double>>(
                                         model.state_count(), worst[action] / (1.0 - discount))});
    return std::make_shared<const Policy>(model.state_count(), model.min_reward() / (1.0 - discount),
                                          std::vector{group});
}

}  // namespace

class Run::State {
public:
    State(ModelPtr model, const RunSpec& spec)
        : model_(std::move(model)), spec_(spec), recorder_(model_->values()) {
        if (const auto problem = problem_with(spec, *model_)) throw std::invalid_argument(*problem);
        if (!spec_.discount) spec_.discount = model_->discount();
        spec_.precision =
            spec.precision.value_or(spec.solver ? default_solver_precision : default_bound_precision);
    }

    void set_goal(const RunLimits& limits, std::optional<double> precision) {
        RunSpec changed = spec_;
        changed.limits = limits;
        if (precision) changed.precision = precision;
        if (const auto problem = problem_with(changed, *model_)) throw std::invalid_argument(*problem);
        spec_ = changed;
    }

    RunResult execute(const std::stop_token& stop, const ProgressListener& listener) {
        if (spec_.limits.memory_megabytes) release_freed_memory();
        const std::size_t resident_before = resident_bytes();
        Budget budget(stop, spec_.limits.timeout_seconds, bytes_allowed());
        recorder_.begin(budget, listener);
        RunResult result;
        with_threads(spec_.threads, [&] {
            if (!solver_) compute_start_bound(budget);
            result.stop = spec_.solver ? solve(budget) : start_.stop;
            recorder_.finish();
            fill(result);
        });
        held_bytes_ += std::max(resident_bytes(), resident_before) - resident_before;
        return result;
    }

private:
    std::optional<std::size_t> bytes_allowed() const {
        if (!spec_.limits.memory_megabytes) return std::nullopt;
        const std::size_t limit = std::min(*spec_.limits.memory_megabytes, std::size_t{1} << 40U) * megabyte;
        return limit - std::min(limit, baseline_bytes + model_->byte_count() + held_bytes_);
    }

    void compute_start_bound(Budget& budget) {
        // A solver's precision is about its gap; the bound that it starts from is computed as in the paper.
        const BoundOptions options{*spec_.discount, spec_.solver ? 1e-3 : *spec_.precision,
                                   spec_.solver ? std::nullopt : spec_.limits.max_iterations, spec_.lp};
        start_ = compute_bound(model_, spec_.bound, options, budget, [&](const BoundProgress& progress) {
            const std::string_view name = info_of(progress.kind).name;
            if (progress.activity.empty()) recorder_.count_iteration();
            recorder_.record(
                progress.activity.empty() ? std::string(name) : fmt::format("{} {}", name, progress.activity),
                progress.done, std::nullopt, progress.value);
        });
        recorder_.record(info_of(start_.kind).name, std::nullopt, std::nullopt, start_.value);
    }

    void create_solver(Budget& budget) {
        blocks_ = BlockModel::build(*model_, *spec_.discount, budget);
        const std::size_t table_bytes =
            blocks_ ? QTable::bytes_for(blocks_->model().state_count(), model_->action_count()) : 0;
        const std::size_t tile_bytes =
            blocks_ ? blocks_->model().state_count() * simd::tile_lanes * sizeof(float) : 0;
        if (!blocks_ || !budget.has_room_for(6 * table_bytes + tile_bytes)) return;
        const SolverSetup setup{blocks_.get(), start_.bound, spec_.init_points == InitPoints::All, spec_.lp,
                                spec_.seed};
        solver_ =
            spec_.solver == SolverKind::Sarsop ? make_sarsop(setup, budget) : make_refine(setup, budget);
    }

    StopReason solve(Budget& budget) {
        const std::string_view name = info_of(*spec_.solver).name;
        if (has_failed_) return StopReason::MemoryLimit;
        try {
            if (!solver_) create_solver(budget);
            if (solver_) return iterate(name, budget);
        } catch (const std::bad_alloc&) {
            // What was proven stays true, but a structure may be half updated, so the solver takes no more
            // steps.
            has_failed_ = true;
            budget.exhaust(StopReason::MemoryLimit);
        }
        const double lower = solver_ ? solver_->lower()
                                     : safest_policy(*model_, *spec_.discount)->choose(Belief::unit(0)).value;
        recorder_.record(name, std::nullopt, lower, start_.value);
        return budget.reason();
    }

    StopReason iterate(std::string_view name, Budget& budget) {
        const GapGoal goal{*spec_.precision, spec_.absolute};
        const auto record = [&] { recorder_.record(name, std::nullopt, solver_->lower(), solver_->upper()); };
        for (std::uint64_t steps = 0;; ++steps) {
            record();
            const double gap = std::min(solver_->upper(), start_.value) - solver_->lower();
            const double rounding = 1e-13 * blocks_->magnitude() / (1.0 - *spec_.discount);
            if (gap <= std::max(goal.allowed_gap(solver_->lower()), rounding)) return StopReason::Converged;
            if (budget.exhausted()) return budget.reason();
            if (steps == spec_.limits.max_iterations) return StopReason::IterationLimit;
            solver_->step(goal, budget, record);
            ++solver_steps_;
            recorder_.count_iteration();
        }
    }

    void fill(RunResult& result) {
        result.model = model_;
        result.spec = spec_;
        result.curve = recorder_.curve();
        result.interval = result.curve.back().interval;
        result.seconds = result.curve.back().seconds;
        result.iterations = spec_.solver ? solver_steps_ : start_.sweeps;
        result.reached = start_.kind;
        result.remark = remark(result.stop);
        result.bound = start_.bound;
        if (start_.bound->beliefs()) result.one_step_beliefs = start_.bound->beliefs()->size();
        result.two_step_beliefs = start_.posterior_count;
        if (!spec_.solver) return;
        result.policy = solver_ ? solver_->policy() : safest_policy(*model_, *spec_.discount);
        if (!solver_ || has_failed_) return;
        ValuedPoints known = solver_->points();
        result.bound = std::make_shared<PointBound>(start_.bound, known);
        result.points = std::move(known.points);
    }

    std::string remark(StopReason stop) const {
        const std::string_view wanted = info_of(spec_.bound).name;
        const std::string_view reached = info_of(start_.kind).name;
        if (start_.kind != spec_.bound && stop == StopReason::MemoryLimit) {
            const bool has_posteriors = spec_.bound > BoundKind::Tib;
            return fmt::format("{} {} not fit in memory; the bound is {}'s.", wanted,
                               has_posteriors ? "and its posteriors do" : "does", reached);
        }
        if (start_.kind != spec_.bound)
            return fmt::format("Ended before {} had a value; the bound is {}'s.", wanted, reached);
        if (spec_.solver && !solver_)
            return fmt::format("Ended before {} began.", info_of(*spec_.solver).name);
        return {};
    }

    ModelPtr model_;
    RunSpec spec_;
    Recorder recorder_;
    BoundOutcome start_;
    std::unique_ptr<const BlockModel> blocks_;
    std::unique_ptr<Solver> solver_;
    std::uint64_t solver_steps_ = 0;
    std::size_t held_bytes_ = 0;
    bool has_failed_ = false;
};

Run::Run(ModelPtr model, const RunSpec& spec) : state_(std::make_unique<State>(std::move(model), spec)) {}

Run::~Run() = default;

RunResult Run::execute(const std::stop_token& stop, const ProgressListener& listener) {
    return state_->execute(stop, listener);
}

void Run::set_goal(const RunLimits& limits, std::optional<double> precision) {
    state_->set_goal(limits, precision);
}

}  // namespace boundscope
