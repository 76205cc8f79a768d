#pragma once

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

/// Models x horizons x discounts x methods.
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

    std::size_t run_count() const {
        return models.size() * std::max<std::size_t>(horizons.size(), 1) *
               std::max<std::size_t>(discounts.size(), 1) * methods.size();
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

    /// Whether both stand for the same run. A model that could not be loaded may have no discount.
    bool is_same_run(const ExperimentRow& other) const {
        return model == other.model && method == other.method && horizon == other.horizon &&
               (discount == other.discount || !discount || !other.discount);
    }
    bool operator==(const ExperimentRow&) const = default;
};

}  // namespace boundscope
