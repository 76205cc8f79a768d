#include "core/run/run_spec.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/model/margin.hpp"

namespace boundscope {
namespace {

bool is_positive(std::optional<double> number) {
    return !number || (*number > 0.0 && std::isfinite(*number));
}

}  // namespace

std::optional<Objective> objective_of(const RunSpec& spec, const Pomdp& model) {
    const std::optional<double> discount = spec.discount ? spec.discount : model.discount();
    if (!discount || !Objective::is_usable_discount(*discount)) return std::nullopt;
    return Objective::discounted(*discount);
}

std::optional<std::string> problem_with(const RunSpec& spec, const Pomdp& model) {
    const std::optional<double> discount = spec.discount ? spec.discount : model.discount();
    if (!discount) return "The model gives no discount. Choose one below 1.";
    const std::optional<Objective> objective = objective_of(spec, model);
    if (!objective) {
        return fmt::format("The discount is {}, but bounds need one from 0 to below 1. Choose one.",
                           *discount);
    }
    if (!Margin(model, 1).suits(*objective)) {
        return fmt::format(
            "The discount {} is so near 1 that rounding would outweigh it. Choose one up to 0.999999999.",
            *discount);
    }
    if (std::max(-model.min_reward(), model.max_reward()) * objective->effective_steps() > 1e100) {
        return "The rewards are too large to add up. Scale them down.";
    }
    if (!is_positive(spec.precision)) return "The precision must be above 0.";
    if (!is_positive(spec.limits.timeout_seconds)) return "The time limit must be above 0.";
    if (spec.limits.memory_megabytes == 0U) return "The memory limit must be above 0.";
    return std::nullopt;
}

std::string name_of(const RunSpec& spec) {
    const std::string_view bound = info_of(spec.bound).name;
    if (!spec.solver) return std::string(bound);
    return fmt::format("{} from {}{}", info_of(*spec.solver).name, bound,
                       spec.init_points == InitPoints::All ? " (all points)" : "");
}

std::vector<std::string> command_arguments(const RunSpec& spec, std::string_view model) {
    // A leading dash would read as a flag.
    std::vector<std::string> words{spec.solver ? "solve" : "bounds",
                                   fmt::format("{}{}", model.starts_with('-') ? "./" : "", model)};
    const auto add = [&words](std::string_view flag, const auto& value) {
        words.emplace_back(flag);
        words.push_back(fmt::format("{}", value));
    };
    if (spec.solver) add("--solver", info_of(*spec.solver).key);
    add(spec.solver ? "--init" : "--bound", info_of(spec.bound).key);
    if (spec.solver && spec.init_points == InitPoints::All) add("--init-points", "all");
    if (spec.discount) add("--discount", *spec.discount);
    if (spec.precision) add("--precision", *spec.precision);
    if (spec.solver && spec.absolute) words.emplace_back("--absolute");
    if (spec.limits.timeout_seconds) add("--timeout", *spec.limits.timeout_seconds);
    if (spec.limits.memory_megabytes) add("--memory", *spec.limits.memory_megabytes);
    if (spec.limits.max_iterations) add("--max-iterations", *spec.limits.max_iterations);
    if (spec.threads != 0) add("--threads", spec.threads);
    if (spec.solver && spec.seed != 0) add("--seed", spec.seed);
    if (spec.lp == LpEngine::Glpk) add("--lp", "glpk");
    return words;
}

}  // namespace boundscope
