#include "core/api/internals.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "core/formats/text/words.hpp"
#include "core/run/default_start.hpp"
#include "core/support/numbers.hpp"

namespace boundscope::api {

std::vector<std::string> described(std::span<const Diagnostic> diagnostics, Severity severity,
                                   std::string_view file) {
    std::vector<std::string> lines;
    for (const Diagnostic& one : diagnostics) {
        if (one.severity == severity) lines.push_back(describe(one, file));
    }
    return lines;
}

Error error_of(std::span<const Diagnostic> diagnostics, std::string_view file) {
    return Error{fmt::format("{}", fmt::join(described(diagnostics, Severity::Error, file), "\n"))};
}

std::vector<std::string> listed(const Names& names) {
    std::vector<std::string> all;
    all.reserve(names.size());
    for (Index i = 0; i < names.size(); ++i) all.push_back(names[i]);
    return all;
}

std::vector<double> dense_of(SparseView sparse, std::size_t size) {
    std::vector<double> dense(size, 0.0);
    for (std::size_t i = 0; i < sparse.size(); ++i) dense[sparse.indices[i]] = sparse.values[i];
    return dense;
}

Belief checked_belief(std::span<const double> dense, const Pomdp& model) {
    const auto refusal = [](const std::string& fault) {
        return Error("a belief needs one probability per state, and they must sum to 1: " + fault);
    };
    if (dense.size() != model.state_count())
        throw refusal(fmt::format("this has {} for {}", dense.size(), counted(model.state_count(), "state")));
    if (const auto bad = std::ranges::find_if(dense, [](double p) { return !(p >= 0.0); });
        bad != dense.end())
        throw refusal(fmt::format("this has {} for state {}", *bad, bad - dense.begin()));
    Belief belief = Belief::from_dense(dense);
    const double sum = belief.view().sum();
    if (!(std::abs(sum - 1.0) <= 1e-6)) throw refusal(fmt::format("these sum to {:.9g}", sum));
    for (double& probability : belief.values) probability /= sum;
    return belief;
}

Index checked_index(std::size_t index, const Names& names, std::string_view noun) {
    if (index < names.size()) return static_cast<Index>(index);
    throw Error(
        fmt::format("there is no {} {}: they are numbered from 0 to {}", noun, index, names.size() - 1));
}

std::vector<Index> checked_states(const std::vector<std::size_t>& states, const Names& names) {
    std::vector<Index> checked;
    checked.reserve(states.size());
    for (const std::size_t state : states) checked.push_back(checked_index(state, names, "state"));
    std::ranges::sort(checked);
    checked.erase(std::unique(checked.begin(), checked.end()), checked.end());
    return checked;
}

double checked_discount(double discount) {
    if (CoreObjective::is_usable_discount(discount, true)) return discount;
    throw Error(fmt::format("the discount is {}, but must be from 0 to 1", discount));
}

Index checked_horizon(std::size_t horizon) {
    if (CoreObjective::is_usable_horizon(horizon)) return static_cast<Index>(horizon);
    throw Error(fmt::format("the horizon is {}, but must be from 1 to {}", horizon,
                            grouped_text(CoreObjective::most_steps)));
}

Index checked_steps(std::optional<std::size_t> steps_to_go, const CoreObjective& objective) {
    if (!steps_to_go) return objective.steps_at_start();
    if (*steps_to_go >= 1 && *steps_to_go <= objective.steps_at_start())
        return static_cast<Index>(*steps_to_go);
    throw Error(objective.is_finite()
                    ? fmt::format("the steps to go must be from 1 to {}", *objective.horizon())
                    : "there are steps to go only with a horizon");
}

std::optional<double> checked_timeout(std::optional<double> seconds) {
    if (seconds && !(*seconds > 0.0 && std::isfinite(*seconds)))
        throw Error("the time limit must be above 0");
    return seconds;
}

RunSpec checked_spec(const Options& options, RunSpec asked, const Pomdp& model) {
    const auto refusal = [](std::string_view noun, const std::string& key, const auto& known) {
        std::vector<std::string_view> keys;
        for (const auto& info : known) keys.push_back(info.key);
        return Error(fmt::format("there is no {} '{}'; there are {}", noun, key, fmt::join(keys, ", ")));
    };
    asked.solver = solver_from_key(options.solver);
    if (!asked.solver && !options.solver.empty()) throw refusal("solver", options.solver, all_solvers());
    const auto bound =
        asked.solver && options.bound.empty() ? default_start(asked, model) : bound_from_key(options.bound);
    if (!bound) throw refusal("bound", options.bound, all_bounds());
    asked.bound = *bound;
    asked.precision = options.precision;
    asked.absolute = options.absolute;
    asked.limits = {options.timeout_seconds, options.memory_megabytes, options.max_iterations};
    asked.threads = options.threads;
    asked.seed = options.seed;
    return asked;
}

}  // namespace boundscope::api
