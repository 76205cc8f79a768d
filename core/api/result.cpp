#include <algorithm>
#include <array>
#include <utility>

#include "core/api/internals.hpp"
#include "core/decisions/action_intervals.hpp"
#include "core/decisions/greedy_policy.hpp"
#include "core/model/posing.hpp"
#include "core/policy/choice.hpp"
#include "core/run/run.hpp"
#include "core/saved/certificate_io.hpp"
#include "core/support/atomic_file.hpp"

namespace boundscope::api {
namespace {

/// In the order of the public enums, which must not follow a change in core's.
constexpr std::array bound_keys{"qmdp", "fib", "tib", "ctib", "etib", "otib"};
constexpr std::array solver_keys{"sarsop", "refine"};
constexpr std::array stop_keys{"converged",    "time-limit", "iteration-limit",
                               "memory-limit", "cancelled",  "precision-limit"};

template <class Keys, class Enum>
std::string key_among(const Keys& keys, Enum value) {
    if (static_cast<std::size_t>(value) >= keys.size())
        throw Error("an enum has a value that is none of its own");
    return keys[static_cast<std::size_t>(value)];
}

Result execute(const Model& given, const Options& options, const std::filesystem::path* certificate) {
    const Model asked = given.with_objective({.discount = options.discount});
    const auto& contents = Internals::of(asked);
    RunSpec spec = checked_spec(options, contents.asked, *contents.model);
    spec.proves = certificate != nullptr;
    if (const auto problem = problem_with(spec, *contents.model)) throw Error(*problem);
    if (spec.proves) with_public_errors([&] { require_writable(*certificate); });

    RunResult result;
    with_callbacks([&](const auto& guarded) {
        result = Run(contents.model, spec).execute(options.stop, [&](const Progress& progress) {
            if (options.on_progress)
                guarded([&] { options.on_progress(progress.seconds, bracket_of(progress.interval)); });
        });
    });
    if (result.certificate) {
        with_public_errors(
            [&] { save_certificate(*std::exchange(result.certificate, nullptr), *certificate); });
    } else if (spec.proves) {
        result.remark += result.remark.empty() ? "" : " ";
        result.remark += "An infinite value has no certificate, so none was written.";
    }
    return Internals::make<Result>({asked, std::move(result)});
}

}  // namespace

std::string key_of(BoundKind bound) {
    return key_among(bound_keys, bound);
}

std::string key_of(SolverKind solver) {
    return key_among(solver_keys, solver);
}

std::string key_of(StopReason reason) {
    return key_among(stop_keys, reason);
}

StopReason public_reason(boundscope::StopReason reason) {
    return static_cast<StopReason>(std::ranges::find(stop_keys, boundscope::key_of(reason)) -
                                   stop_keys.begin());
}

Result Model::run(const Options& options) const {
    return execute(*this, options, nullptr);
}

Result Model::bound(BoundKind bound, Options options) const {
    options.bound = key_of(bound);
    options.solver.clear();
    return run(options);
}

Result Model::solve(SolverKind solver, Options options) const {
    options.solver = key_of(solver);
    return run(options);
}

Result Model::prove(const Options& options, const std::filesystem::path& certificate) const {
    return execute(*this, options, &certificate);
}

Bracket Model::verify(const std::filesystem::path& certificate, std::optional<double> discount,
                      const std::stop_token& stop) const {
    const CoreObjective objective = with_objective({.discount = discount}).contents_->objective();
    return with_public_errors([&] {
        const auto proof =
            verify_certificate(certificate, *posed(contents_->model, objective), objective, stop);
        if (!proof) throw Error("stopped before the check was done");
        return bracket_of(interval_of(*proof));
    });
}

Bracket Result::bracket() const {
    return bracket_of(contents_->result.interval);
}

std::optional<double> Result::relative_gap() const {
    return contents_->result.relative_gap();
}

double Result::seconds() const {
    return contents_->result.seconds;
}

std::uint64_t Result::iterations() const {
    return contents_->result.iterations;
}

std::string Result::stop() const {
    return key_of(stop_reason());
}

StopReason Result::stop_reason() const {
    return public_reason(contents_->result.stop);
}

std::string Result::method() const {
    return name_of(contents_->result.spec);
}

std::string Result::remark() const {
    return contents_->result.remark;
}

std::vector<Result::Point> Result::curve() const {
    std::vector<Point> points;
    points.reserve(contents_->result.curve.size());
    for (const Progress& progress : contents_->result.curve)
        points.push_back({progress.seconds, bracket_of(progress.interval)});
    return points;
}

Model Result::model() const {
    return contents_->model;
}

double Result::bound_at(std::span<const double> belief) const {
    const Pomdp& model = *contents_->result.model;
    return model.in_file_terms(contents_->result.bound->value(checked_belief(belief, model)));
}

Result::ActionBrackets Result::action_brackets(std::span<const double> belief,
                                               std::optional<std::size_t> steps_to_go) const {
    const RunResult& result = contents_->result;
    const CoreObjective objective = result.objective();
    Knowledge knowledge{.bounds = {result.bound}};
    if (result.policy) knowledge.policies.push_back(result.policy);
    Budget budget;
    const ActionIntervals intervals = with_public_errors([&] {
        return action_intervals(*result.model, objective, knowledge, checked_belief(belief, *result.model),
                                checked_steps(steps_to_go, objective), budget);
    });
    ActionBrackets all{.proven_best = intervals.proven_best()};
    for (const ActionInterval& row : intervals.rows)
        all.brackets[row.action] =
            bracket_of(Interval::of_rewards(row.lower, row.upper, result.model->values()));
    return all;
}

Policy Result::greedy_policy() const {
    const RunResult& result = contents_->result;
    if (!has_greedy_policy(result.reached)) throw Error("only QMDP and FIB have a greedy policy");
    const CoreObjective objective = result.objective();
    return Internals::make<Policy>({contents_->model, objective, result.model, with_public_errors([&] {
                                        return boundscope::greedy_policy(*result.model, objective,
                                                                         result.bound);
                                    }),
                                    result.interval});
}

bool Result::has_policy() const {
    return contents_->result.policy != nullptr;
}

Policy Result::policy() const {
    if (!has_policy()) throw Error("only a solver's result has a policy");
    const RunResult& result = contents_->result;
    return Internals::make<Policy>(
        {contents_->model, result.objective(), result.model, result.policy, result.interval});
}

std::size_t Result::action_at(std::span<const double> belief) const {
    const Policy whole = policy();
    const auto& held = Internals::of(whole);
    const Belief checked = checked_belief(belief, *held.posed);
    return action_taken_at(*held.posed, checked, choose_under(held.objective, *held.policy, checked).action);
}

void Result::save_policy(const std::filesystem::path& path) const {
    policy().save(path);
}

}  // namespace boundscope::api
