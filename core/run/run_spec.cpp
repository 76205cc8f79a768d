#include "core/run/run_spec.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "core/goals/goal_model.hpp"
#include "core/model/margin.hpp"
#include "core/model/posing.hpp"
#include "core/support/numbers.hpp"

namespace boundscope {
namespace {

bool is_positive(std::optional<double> number) {
    return !number || (*number > 0.0 && std::isfinite(*number));
}

/// Each bound holds this many values in tables, however soon it ends, and a certificate has them all.
constexpr double most_table_entries = 2e8;

Index horizon_of(const RunSpec& spec, const Pomdp& model) {
    return spec.horizon ? *spec.horizon : model.horizon().value_or(no_horizon);
}

std::optional<double> discount_of(const RunSpec& spec, const Pomdp& model) {
    const std::optional<double> given = spec.discount ? spec.discount : model.discount();
    return horizon_of(spec, model) == no_horizon ? given : given.value_or(1.0);
}

std::optional<std::string> problem_with_horizon(const RunSpec& spec, const Pomdp& model) {
    const Index horizon = horizon_of(spec, model);
    if (!Objective::is_usable_horizon(horizon))
        return fmt::format("The horizon is {}, but may be at most {}.", grouped_text(horizon),
                           grouped_text(Objective::most_steps));
    const double entries = static_cast<double>(model.state_count()) * model.action_count();
    if (entries * horizon > most_table_entries) {
        return fmt::format("The horizon is {}, but with this many states and actions it may be at most {}.",
                           grouped_text(horizon),
                           grouped_text(static_cast<std::uint64_t>(most_table_entries / entries)));
    }
    if (!spec.terminal_values.empty() && spec.terminal_values.size() != model.state_count())
        return fmt::format("There are {} terminal values, but {} states.", spec.terminal_values.size(),
                           model.state_count());
    const auto is_usable = [](double value) { return std::abs(value) <= Objective::largest_terminal_size; };
    if (!std::ranges::all_of(spec.terminal_values, is_usable))
        return "A terminal value must be a number of at most 1e40 in size.";
    if (!Objective::is_usable_discount(*discount_of(spec, model), true))
        return fmt::format("The discount is {}, but must be from 0 to 1.", *discount_of(spec, model));
    return std::nullopt;
}

std::vector<Index> each_once(std::vector<Index> states) {
    std::ranges::sort(states);
    states.erase(std::unique(states.begin(), states.end()), states.end());
    return states;
}

std::optional<Goal> goal_of(const RunSpec& spec, const Pomdp& model) {
    if (!spec.reach.empty()) {
        Goal goal{GoalKind::MostProbability, each_once(spec.reach)};
        std::ranges::set_difference(each_once(spec.avoid), goal.reach, std::back_inserter(goal.avoid));
        return goal;
    }
    if (model.goal()) return model.goal();
    if (horizon_of(spec, model) != no_horizon || discount_of(spec, model) != 1.0) return std::nullopt;
    return Goal{GoalKind::Total, resting_states(model)};
}

std::optional<std::string> problem_with_asking(const RunSpec& spec, const Pomdp& model, const Goal& goal) {
    if (spec.discount.value_or(1.0) != 1.0 || spec.horizon.value_or(no_horizon) != no_horizon)
        return "A goal has no discount and no horizon. Leave out one or the other.";
    const auto is_unknown = [&](Index state) { return state >= model.state_count(); };
    if (std::ranges::any_of(goal.reach, is_unknown) || std::ranges::any_of(goal.avoid, is_unknown))
        return fmt::format("A goal's states must be below {}.", model.state_count());
    if (goal.kind == GoalKind::Total && goal.reach.empty()) {
        return "With a discount of 1 the total counts until a state that absorbs and earns nothing, and the "
               "model has none. Choose a horizon, or a discount below 1.";
    }
    return std::nullopt;
}

std::optional<std::string> problem_with_objective(const RunSpec& spec, const Pomdp& model) {
    if (spec.reach.empty() && !spec.avoid.empty())
        return "States to avoid need states to reach. Choose some.";
    if (const std::optional<Goal> goal = goal_of(spec, model)) {
        if (!spec.terminal_values.empty()) return "Terminal values need a horizon. Choose one.";
        return problem_with_asking(spec, model, *goal);
    }
    if (horizon_of(spec, model) != no_horizon) return problem_with_horizon(spec, model);
    if (!spec.terminal_values.empty()) return "Terminal values need a horizon. Choose one.";
    const std::optional<double> discount = discount_of(spec, model);
    if (!discount) return "The model gives no discount. Choose one below 1, or a horizon.";
    if (Objective::is_usable_discount(*discount)) return std::nullopt;
    return fmt::format(
        "The discount is {}, but an infinite horizon needs one from 0 to below 1. Choose one, or a horizon.",
        *discount);
}

}  // namespace

std::optional<Objective> objective_of(const RunSpec& spec, const Pomdp& model) {
    if (problem_with_objective(spec, model)) return std::nullopt;
    if (std::optional<Goal> goal = goal_of(spec, model))
        return Objective::until(std::move(*goal), model.state_count());
    const double discount = *discount_of(spec, model);
    if (horizon_of(spec, model) == no_horizon) return Objective::discounted(discount);
    std::vector<double> rewards = spec.terminal_values;
    for (double& value : rewards) value = model.in_file_terms(value);
    return Objective::finite(discount, horizon_of(spec, model), std::move(rewards));
}

std::optional<std::string> problem_with(const RunSpec& spec, const Pomdp& model) {
    if (auto problem = problem_with_objective(spec, model)) return problem;
    const Objective objective = *objective_of(spec, model);
    if (objective.has_goal()) {
        if (auto problem = goals::problem_with_goal(model, objective)) return problem;
    } else if (!Margin(model, 1).suits(objective)) {
        return fmt::format("With {}, rounding would outweigh each step. Choose a discount up to 0.999999999.",
                           objective.text());
    } else if (std::max(-model.min_reward(), model.max_reward()) * objective.effective_steps() > 1e100) {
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
    if (spec.horizon) add("--horizon", *spec.horizon == no_horizon ? "inf" : std::to_string(*spec.horizon));
    if (!spec.terminal_values.empty())
        add("--terminal-values", fmt::format("{}", fmt::join(spec.terminal_values, ",")));
    if (!spec.reach.empty()) add("--reach", fmt::format("{}", fmt::join(spec.reach, ",")));
    if (!spec.avoid.empty()) add("--avoid", fmt::format("{}", fmt::join(spec.avoid, ",")));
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
