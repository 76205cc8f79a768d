#include <algorithm>
#include <boundscope/boundscope.hpp>
#include <cmath>

#include "core/formats/policy/policy_file.hpp"
#include "core/formats/text/decode.hpp"
#include "core/run/internal_error.hpp"
#include "core/run/model_source.hpp"
#include "core/run/run.hpp"
#include "core/saved/certificate_io.hpp"
#include "core/support/atomic_file.hpp"

namespace boundscope::api {
namespace {

/// Core's own exception types are private.
template <class Work>
auto with_public_errors(Work work) {
    try {
        return work();
    } catch (const std::invalid_argument& error) {
        throw Error(error.what());
    } catch (const std::runtime_error& error) {
        throw Error(error.what());
    }
}

std::vector<std::string> listed(const Names& names) {
    std::vector<std::string> all;
    for (Index i = 0; i < names.size(); ++i) all.push_back(names[i]);
    return all;
}

Belief checked_belief(std::span<const double> dense, const Pomdp& model) {
    Belief belief = Belief::from_dense(dense);
    const double sum = belief.view().sum();
    if (dense.size() != model.state_count() || !(std::abs(sum - 1.0) <= 1e-6) ||
        std::ranges::min(dense) < 0.0) {
        throw Error("a belief needs one probability per state, and they must sum to 1");
    }
    for (double& probability : belief.values) probability /= sum;
    return belief;
}

const Policy& policy_of(const RunResult& result) {
    if (!result.policy) throw Error("only a solver's result has a policy");
    return *result.policy;
}

/// The steps to go, as an index.
Index checked_steps(std::size_t steps, const RunResult& result) {
    if (steps >= 1 && steps <= result.objective().steps_at_start()) return static_cast<Index>(steps);
    throw Error("the steps to go must be from 1 to the horizon of a run that has one");
}

/// With nothing but the objective.
RunSpec spec_for(std::optional<double> discount, const std::optional<Horizon>& horizon) {
    if (!horizon) return {.discount = discount};
    if (!Objective::is_usable_horizon(horizon->steps))
        throw Error("a horizon must be from 1 to " + std::to_string(Objective::most_steps));
    return {.discount = discount,
            .horizon = static_cast<Index>(horizon->steps),
            .terminal_values = horizon->terminal_values};
}

Bracket verified(const Pomdp& model, const RunSpec& spec, const std::filesystem::path& certificate) {
    if (const auto problem = problem_with(spec, model)) throw Error(*problem);
    return with_public_errors([&] {
        const Interval proven =
            interval_of(*verify_certificate(certificate, model, *objective_of(spec, model)));
        return Bracket{proven.lower, proven.upper};
    });
}

RunResult execute(const ModelPtr& model, const Options& options, const std::optional<Horizon>& horizon,
                  bool proves) {
    const RunSpec objective = spec_for(options.discount, horizon);
    const std::optional<BoundKind> bound = bound_from_key(options.bound);
    const std::optional<SolverKind> solver = solver_from_key(options.solver);
    if (!bound) throw Error("there is no bound '" + options.bound + "'");
    if (!solver && !options.solver.empty()) throw Error("there is no solver '" + options.solver + "'");
    const RunSpec spec{.bound = *bound,
                       .solver = solver,
                       .discount = options.discount,
                       .precision = options.precision,
                       .absolute = options.absolute,
                       .limits = {options.timeout_seconds, options.memory_megabytes, options.max_iterations},
                       .threads = options.threads,
                       .seed = options.seed,
                       .proves = proves,
                       .horizon = objective.horizon,
                       .terminal_values = objective.terminal_values};
    if (const auto problem = problem_with(spec, *model)) throw Error(*problem);
    try {
        return Run(model, spec).execute(options.stop, [&](const Progress& progress) {
            if (options.on_progress)
                options.on_progress(progress.seconds, {progress.interval.lower, progress.interval.upper});
        });
    } catch (const InternalError& error) {
        throw Error(error.what());
    }
}

RunResult execute_with_proof(const ModelPtr& model, const Options& options,
                             const std::optional<Horizon>& horizon,
                             const std::filesystem::path& certificate) {
    with_public_errors([&] { require_writable(certificate); });
    RunResult result = execute(model, options, horizon, true);
    with_public_errors([&] { save_certificate(*std::exchange(result.certificate, nullptr), certificate); });
    return result;
}

}  // namespace

struct Result::Contents {
    RunResult result;
    std::string model_name;
};

struct Model::Contents {
    ModelPtr model;
    std::string name;
    std::vector<std::string> warnings;

    Contents(const LoadResult& loaded, std::string_view source) : model(loaded.model), name(source) {
        std::string errors;
        for (const Diagnostic& one : loaded.diagnostics) {
            if (one.severity == Severity::Warning) warnings.push_back(describe(one, name));
            if (one.severity == Severity::Error) errors += (errors.empty() ? "" : "\n") + describe(one, name);
        }
        if (!model) throw Error(errors);
    }
};

Model Model::open(std::string_view file_or_name) {
    return Model(std::make_shared<const Contents>(open_model(file_or_name), file_or_name));
}

Model Model::parse(std::string_view text) {
    return with_public_errors([&] {
        return Model(std::make_shared<const Contents>(read_model(decode_text(std::string(text))), "text"));
    });
}

std::vector<std::string> Model::states() const {
    return listed(contents_->model->states());
}

std::vector<std::string> Model::actions() const {
    return listed(contents_->model->actions());
}

std::vector<std::string> Model::observations() const {
    return listed(contents_->model->observations());
}

std::optional<double> Model::discount() const {
    return contents_->model->discount();
}

std::optional<std::size_t> Model::horizon() const {
    return contents_->model->horizon();
}

bool Model::has_costs() const {
    return contents_->model->values() == ValueKind::Cost;
}

std::vector<std::string> Model::warnings() const {
    return contents_->warnings;
}

Result Model::run(const Options& options) const {
    return Result({execute(contents_->model, options, {}, false), contents_->name});
}

Result Model::run(const Options& options, const Horizon& horizon) const {
    return Result({execute(contents_->model, options, horizon, false), contents_->name});
}

Result Model::prove(const Options& options, const std::filesystem::path& certificate) const {
    return Result({execute_with_proof(contents_->model, options, {}, certificate), contents_->name});
}

Result Model::prove(const Options& options, const Horizon& horizon,
                    const std::filesystem::path& certificate) const {
    return Result({execute_with_proof(contents_->model, options, horizon, certificate), contents_->name});
}

Bracket Model::verify(const std::filesystem::path& certificate, std::optional<double> discount) const {
    return verified(*contents_->model, spec_for(discount, {}), certificate);
}

Bracket Model::verify(const std::filesystem::path& certificate, std::optional<double> discount,
                      const Horizon& horizon) const {
    return verified(*contents_->model, spec_for(discount, horizon), certificate);
}

Result::Result(Contents contents) : contents_(std::make_shared<const Contents>(std::move(contents))) {}

Bracket Result::bracket() const {
    return {contents_->result.interval.lower, contents_->result.interval.upper};
}

double Result::seconds() const {
    return contents_->result.seconds;
}

std::string Result::stop() const {
    return std::string(key_of(contents_->result.stop));
}

double Result::bound_at(std::span<const double> belief) const {
    const Pomdp& model = *contents_->result.model;
    return model.in_file_terms(contents_->result.bound->value(checked_belief(belief, model)));
}

std::size_t Result::action_at(std::span<const double> belief) const {
    return policy_of(contents_->result).choose(checked_belief(belief, *contents_->result.model)).action;
}

std::optional<std::size_t> Result::horizon() const {
    return contents_->result.objective().horizon();
}

double Result::bound_at(std::span<const double> belief, std::size_t steps_to_go) const {
    const RunResult& result = contents_->result;
    const BoundPtr layer = result.bound->at_steps(checked_steps(steps_to_go, result));
    return result.model->in_file_terms(layer->value(checked_belief(belief, *result.model)));
}

std::size_t Result::action_at(std::span<const double> belief, std::size_t steps_to_go) const {
    const RunResult& result = contents_->result;
    const Policy& layer = policy_of(result).at_steps(checked_steps(steps_to_go, result));
    return layer.choose(checked_belief(belief, *result.model)).action;
}

void Result::save_policy(const std::filesystem::path& path) const {
    with_public_errors([&] {
        boundscope::save_policy(policy_of(contents_->result), *contents_->result.model, contents_->model_name,
                                path);
    });
}

}  // namespace boundscope::api
