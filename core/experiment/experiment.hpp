#pragma once

#include <algorithm>
#include <filesystem>

#include "core/run/run_result.hpp"

namespace boundscope {

/// A bound on its own, or a solver started from it.
struct Method {
    BoundKind bound = BoundKind::Fib;
    std::optional<SolverKind> solver;

    std::string name() const { return name_of({.bound = bound, .solver = solver}); }
    bool operator==(const Method&) const = default;
};

struct ConstantValues {
    std::string name;
    std::vector<std::string> values;
};

/// Models x constants x properties x horizons x discounts x methods.
struct Experiment {
    /// Files or benchmark names.
    std::vector<std::string> models;
    /// Where a benchmark's file is looked for ahead of the bundled one.
    std::vector<std::filesystem::path> model_folders;
    /// Without any, each model's own.
    std::vector<double> discounts;
    std::vector<Method> methods;
    /// The times at which each run's interval is recorded too. The last is the time limit, unless one is set.
    std::vector<double> budgets;
    /// For all that the above do not decide.
    RunSpec settings;
    /// Whether the time limit holds for solvers only.
    bool lets_bounds_finish = false;
    /// Without any, each model's own. One may be no_horizon.
    std::vector<Index> horizons = {};

    /// For the PRISM models that leave them open.
    std::vector<ConstantValues> constants = {};
    /// For PRISM and DRN models. Without any, each model's own, unless the experiment asks something else.
    std::vector<std::string> properties = {};
    /// As parse_states reads them, in each model.
    std::string reach = {};
    std::string avoid = {};

    /// Whether it asks for a discount or a finite horizon.
    bool is_timed() const {
        return !discounts.empty() ||
               std::ranges::any_of(horizons, [](Index steps) { return steps != no_horizon; });
    }
    /// For each of cases_of, of which there is one for each model unless there are constants or properties.
    std::size_t runs_per_case() const {
        return std::max<std::size_t>(horizons.size(), 1) * std::max<std::size_t>(discounts.size(), 1) *
               methods.size();
    }
};

/// Every bound with every solver, where a missing solver stands for the bound on its own.
std::vector<Method> all_pairs(const std::vector<BoundKind>& bounds,
                              const std::vector<std::optional<SolverKind>>& solvers);

/// One of N equal parts of an experiment. They are numbered from 1 to N, and 0 is the same as N.
struct Shard {
    std::size_t number = 1;
    std::size_t count = 1;

    bool has(std::size_t run) const { return (run + 1) % count == number % count; }
};

struct TimedInterval {
    double seconds = 0.0;
    Interval interval;
    bool operator==(const TimedInterval&) const = default;
};

struct ExperimentRow {
    /// Its place in the whole experiment, from 0.
    std::size_t run = 0;
    std::string model;
    std::optional<double> discount;
    Method method;
    /// The flags, beyond the above, that repeat it.
    std::string settings;

    /// Missing when it failed, and then `remark` says why.
    std::optional<StopReason> stop;
    std::string remark;
    ValueKind values = ValueKind::Reward;
    Interval interval;
    double seconds = 0.0;
    std::uint64_t iterations = 0;
    std::optional<std::uint64_t> states;
    std::optional<std::uint64_t> actions;
    std::optional<std::uint64_t> observations;
    std::optional<std::uint64_t> one_step_beliefs;
    std::optional<std::uint64_t> two_step_beliefs;
    std::vector<TimedInterval> at_budgets;
    /// Thinned, for plots.
    std::vector<TimedInterval> curve;
    /// Missing for an infinite one.
    std::optional<Index> horizon;
    /// "N=4,R=1".
    std::string constants;
    /// The property, or the states to reach and avoid, in words. Under any goal, the discount is 1.
    std::string property;
    std::optional<GoalKind> goal;

    bool is_same_case(const ExperimentRow& other) const {
        return model == other.model && constants == other.constants && property == other.property;
    }
    /// Whether both stand for the same run. A model that could not be loaded may have no discount.
    bool is_same_run(const ExperimentRow& other) const {
        return is_same_case(other) && method == other.method && horizon == other.horizon &&
               (discount == other.discount || !discount || !other.discount);
    }
    bool operator==(const ExperimentRow&) const = default;
};

}  // namespace boundscope
