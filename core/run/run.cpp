#include "core/run/run.hpp"

#include <fmt/format.h>

#include <stdexcept>

#include "core/bounds/compute_bound.hpp"
#include "core/model/posing.hpp"
#include "core/proof/check.hpp"
#include "core/run/goal_search.hpp"
#include "core/run/internal_error.hpp"
#include "core/run/remark.hpp"
#include "core/run/search.hpp"
#include "core/support/memory.hpp"
#include "core/support/parallel.hpp"

namespace boundscope {
namespace {

/// A solver's precision is about its gap. The bound that it starts from is computed as in the paper.
constexpr double start_bound_precision = 1e-3;

/// A certificate is about as large as the search that it records, and is held beside it.
constexpr double search_share_of_memory = 0.55;
/// The share of a time limit that is kept back for the certificate at first. A solver rehearses once, at the
/// second share of its time, and then keeps back what that foretells, times the third number, for writing and
/// for luck.
constexpr double first_proof_share = 0.2;
constexpr double rehearsal_share = 0.125;
constexpr double proof_time_safety = 1.5;
constexpr double most_proof_share = 0.5;

}  // namespace

class Run::State {
public:
    State(ModelPtr model, const RunSpec& spec)
        : model_(std::move(model)), spec_(spec), recorder_(model_->values()) {
        if (const auto problem = problem_with(spec, *model_)) throw std::invalid_argument(*problem);
        objective_ = objective_of(spec_, *model_);
        const Objective& asked = objective();
        recorder_ = Recorder(values_under(*model_, asked));
        if (!asked.has_goal()) spec_.discount = asked.discount();
        // A file's horizon that has been set aside must stay so.
        if (asked.is_finite() || !model_->horizon()) spec_.horizon = asked.horizon();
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
        RunResult result;
        with_threads(spec_.threads, [&] {
            // Starting the threads is no part of a run's time.
            side_by_side([] {}, [] {});
            Budget budget(stop, spec_.limits.timeout_seconds, bytes_allowed());
            if (spec_.proves) budget.keep_back(first_proof_share, 1.0 - search_share_of_memory);
            recorder_.begin(budget, listener);
            result.stop = objective().has_goal() ? pursue_goal(budget) : compute(budget);
            if (spec_.proves) result.certificate = prove({});
            recorder_.finish();
            fill(result);
        });
        held_bytes_ += std::max(resident_bytes(), resident_before) - resident_before;
        return result;
    }

    proof::CertificatePtr prove(const std::stop_token& stop) {
        if (!start_.bound && !goal_search_)
            throw std::logic_error("a run must be executed before it is proven");
        if (Interval::of_rewards(recorder_.lower(), recorder_.upper(), model_->values()).is_infinite())
            return nullptr;
        if (!start_.has_all_rules && !recover_rules(stop)) return nullptr;
        const auto certificate =
            std::make_shared<proof::Certificate>(proof::Certificate::blank(*model_, objective()));
        certificate->lower = recorder_.lower();
        certificate->upper = recorder_.upper();
        if (goal_search_) {
            goal_search_->write_proofs(*certificate);
        } else if (search_) {
            search_->write_proofs(*certificate);
        } else {
            certificate->above = start_.proof();
        }
        try {
            Budget budget(stop);
            if (proof::check(*model_, objective(), *certificate, budget)) return certificate;
            if (budget.reason() == StopReason::MemoryLimit) throw std::bad_alloc();
            return nullptr;
        } catch (const proof::Refusal& refusal) {
            throw InternalError(
                fmt::format("the checker refuses this run's own certificate, so do not trust its result: {}",
                            refusal.what()));
        }
    }

    unsigned threads() const { return spec_.threads; }

private:
    const Objective& objective() const { return *objective_; }

    std::optional<std::size_t> bytes_allowed() const {
        if (!spec_.limits.memory_megabytes) return std::nullopt;
        const std::size_t limit = std::min(*spec_.limits.memory_megabytes, std::size_t{1} << 40U) * megabyte;
        return limit - std::min(limit, baseline_bytes + model_->byte_count() + held_bytes_);
    }

    BoundOptions bound_options(bool keeps_all_rules) const {
        return {objective(), spec_.solver ? start_bound_precision : *spec_.precision,
                spec_.solver ? std::nullopt : spec_.limits.max_iterations, spec_.lp, keeps_all_rules};
    }

    /// The same tables come out again, so a solver that started from them is none the wiser.
    bool recover_rules(const std::stop_token& stop) {
        Budget budget(stop);
        BoundOutcome again = compute_bound(model_, start_.kind, *start_options_, budget);
        if (budget.reason() == StopReason::MemoryLimit) throw std::bad_alloc();
        if (budget.exhausted()) return false;
        start_.rules = std::move(again.rules);
        start_.has_all_rules = true;
        return true;
    }

    void compute_start_bound(Budget& budget) {
        BoundOutcome outcome = compute_bound(
            model_, spec_.bound, bound_options(spec_.proves), budget, [&](const BoundProgress& progress) {
                const std::string_view name = info_of(progress.kind).name;
                if (progress.activity.empty()) recorder_.count_iteration();
                recorder_.record(progress.activity.empty() ? std::string(name)
                                                           : fmt::format("{} {}", name, progress.activity),
                                 progress.done, std::nullopt, progress.value);
            });
        // An execution that is stopped sooner than the last must not lose what that one showed.
        if (start_.bound && start_.value < outcome.value) {
            start_.stop = outcome.stop;
        } else {
            start_ = std::move(outcome);
            start_options_ = bound_options(true);
        }
        recorder_.record(info_of(start_.kind).name, std::nullopt, std::nullopt, start_.value);
    }

    StopReason compute(Budget& budget) {
        if (!search_ || !search_->has_begun()) compute_start_bound(budget);
        if (!spec_.solver) return start_.stop;
        if (!search_) search_.emplace(spec_, start_, recorder_);
        return search_->advance(spec_, budget, rehearsal(budget));
    }

    StopReason pursue_goal(Budget& budget) {
        model_ = posed(model_, objective());
        if (!goal_search_ || was_cut_in_setup_) {
            goal_search_.emplace(model_, objective(), recorder_, budget);
            was_cut_in_setup_ = budget.exhausted();
        }
        return goal_search_->advance(spec_, budget, rehearsal(budget));
    }

    /// For a solver to call after each step.
    std::function<void()> rehearsal(Budget& budget) {
        const std::optional<double> limit = spec_.limits.timeout_seconds;
        return [this, &budget, limit, begun = budget.seconds_used(),
                is_done = !spec_.proves || !limit]() mutable {
            const double searched = budget.seconds_used() - begun;
            if (is_done || searched < rehearsal_share * *limit) return;
            is_done = true;
            prove({});
            const double share = (budget.seconds_used() - begun - searched) / searched;
            budget.keep_back(std::min(proof_time_safety * share / (1.0 + share), most_proof_share),
                             1.0 - search_share_of_memory);
        };
    }

    void fill(RunResult& result) {
        result.model = model_;
        result.spec = spec_;
        result.curve = recorder_.curve();
        result.interval = result.curve.back().interval;
        result.seconds = result.curve.back().seconds;
        if (goal_search_) return goal_search_->fill(result);
        result.iterations = search_ ? search_->steps() : start_.sweeps;
        result.reached = start_.kind;
        result.remark = remark_on(result, search_ && search_->has_begun());
        result.bound = start_.bound;
        if (start_.bound->beliefs()) result.one_step_beliefs = start_.bound->beliefs()->size();
        result.two_step_beliefs = start_.posterior_count;
        if (search_) search_->fill(result);
    }

    ModelPtr model_;
    RunSpec spec_;
    std::optional<Objective> objective_;
    Recorder recorder_;
    BoundOutcome start_;
    std::optional<BoundOptions> start_options_;
    std::optional<Search> search_;
    /// Under a goal it stands in for the three above.
    std::optional<GoalSearch> goal_search_;
    /// Its states are then all in one block, which would slow every later execution.
    bool was_cut_in_setup_ = false;
    std::size_t held_bytes_ = 0;
};

Run::Run(ModelPtr model, const RunSpec& spec) : state_(std::make_unique<State>(std::move(model), spec)) {}

Run::~Run() = default;

RunResult Run::execute(const std::stop_token& stop, const ProgressListener& listener) {
    return state_->execute(stop, listener);
}

proof::CertificatePtr Run::prove(const std::stop_token& stop) {
    proof::CertificatePtr certificate;
    with_threads(state_->threads(), [&] { certificate = state_->prove(stop); });
    return certificate;
}

void Run::set_goal(const RunLimits& limits, std::optional<double> precision) {
    state_->set_goal(limits, precision);
}

}  // namespace boundscope
