#include "core/experiment/runner.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "core/experiment/results_file.hpp"
#include "core/run/model_source.hpp"
#include "core/run/run.hpp"
#include "core/support/atomic_file.hpp"

namespace boundscope {
namespace {

Interval interval_at(const RunResult& result, double seconds) {
    // A run notices its time limit a moment late, and that ending is its result at the limit.
    if (result.spec.limits.timeout_seconds && seconds >= *result.spec.limits.timeout_seconds)
        return result.interval;
    const auto later = std::ranges::upper_bound(result.curve, seconds, {}, &Progress::seconds);
    return later == result.curve.begin() ? Interval() : std::prev(later)->interval;
}

std::vector<TimedInterval> thinned(const std::vector<Progress>& curve) {
    std::vector<TimedInterval> kept;
    for (const Progress& point : curve) {
        const bool is_due = kept.empty() || point.seconds >= 1.15 * kept.back().seconds;
        if (&point == &curve.back() || (is_due && point.seconds >= 1e-4 * curve.back().seconds))
            kept.push_back({point.seconds, point.interval});
    }
    return kept;
}

void fill_row(ExperimentRow& row, const RunResult& result) {
    row.stop = result.stop;
    row.remark = result.remark;
    row.values = result.model->values();
    row.interval = result.interval;
    row.seconds = result.seconds;
    row.iterations = result.iterations;
    row.states = result.model->state_count();
    row.actions = result.model->action_count();
    row.observations = result.model->observation_count();
    row.one_step_beliefs = result.one_step_beliefs;
    row.two_step_beliefs = result.two_step_beliefs;
    for (TimedInterval& budget : row.at_budgets) budget.interval = interval_at(result, budget.seconds);
    if (result.spec.solver) row.curve = thinned(result.curve);
}

class ExperimentRunner {
public:
    ExperimentRunner(const Experiment& experiment, const std::filesystem::path& results,
                     const std::stop_token& stop, const ExperimentListener& listener)
        : experiment_(experiment), results_(results), stop_(stop), listener_(listener) {
        require_writable(results);
        std::error_code error;
        if (!is_stream(results) && std::filesystem::is_regular_file(results, error) &&
            std::filesystem::file_size(results, error) > 0)
            rows_ = load_results(results);
    }

    std::vector<ExperimentRow> run(Shard shard) {
        std::vector<std::size_t> numbers;
        for (std::size_t number = 0; number < experiment_.run_count(); ++number) {
            if (shard.has(number)) numbers.push_back(number);
        }
        // A clash is found before anything runs.
        for (const std::size_t number : numbers) {
            if (!experiment_.discounts.empty()) is_done(planned_row(number));
        }
        for (std::size_t done = 0; done < numbers.size() && !stop_.stop_requested(); ++done) {
            ExperimentRow row = planned_row(numbers[done]);
            if (!row.discount || experiment_.horizons.empty()) take_from_model(row);
            if (is_done(row)) continue;
            if (listener_.on_begin) listener_.on_begin(row, done, numbers.size());
            execute(row);
            if (!stop_.stop_requested()) save(row);
        }
        if (rows_.empty() || is_stream(results_)) save_results(results_, rows_);
        return rows_;
    }

private:
    void take_from_model(ExperimentRow& row) {
        if (!model_for(row).model) return;
        if (experiment_.horizons.empty()) row.horizon = loaded_.model->horizon();
        if (!row.discount) row.discount = loaded_.model->discount();
        if (!row.discount && row.horizon) row.discount = 1.0;
    }

    RunSpec spec_for(const ExperimentRow& row) const {
        RunSpec spec = experiment_.settings;
        spec.bound = row.method.bound;
        spec.solver = row.method.solver;
        spec.discount = row.discount;
        if (!spec.limits.timeout_seconds && !experiment_.budgets.empty())
            spec.limits.timeout_seconds = std::ranges::max(experiment_.budgets);
        if (!spec.solver && experiment_.lets_bounds_finish) spec.limits.timeout_seconds.reset();
        return spec;
    }

    ExperimentRow planned_row(std::size_t number) const {
        const std::size_t discount_count = std::max<std::size_t>(experiment_.discounts.size(), 1);
        const std::size_t horizon_count = std::max<std::size_t>(experiment_.horizons.size(), 1);
        const std::size_t method_count = experiment_.methods.size();
        ExperimentRow row;
        row.run = number;
        row.model = experiment_.models[number / method_count / discount_count / horizon_count];
        row.method = experiment_.methods[number % method_count];
        const std::vector<std::string> words = command_arguments(spec_for(row), row.model);
        row.settings = fmt::format("{}", fmt::join(std::span(words).subspan(row.method.solver ? 6 : 4), " "));
        if (!experiment_.discounts.empty())
            row.discount = experiment_.discounts[number / method_count % discount_count];
        const Index horizon =
            experiment_.horizons.empty()
                ? no_horizon
                : experiment_.horizons[number / method_count / discount_count % horizon_count];
        if (horizon != no_horizon) row.horizon = horizon;
        for (const double seconds : experiment_.budgets) row.at_budgets.push_back({seconds, {}});
        return row;
    }

    bool is_done(const ExperimentRow& planned) const {
        const auto saved = std::ranges::find_if(rows_, [&](const ExperimentRow& row) {
            return row.stop && planned.discount && row.is_same_run(planned);
        });
        if (saved == rows_.end()) return false;
        const auto has_budget = [&](const TimedInterval& wanted) {
            return std::ranges::count(saved->at_budgets, wanted.seconds, &TimedInterval::seconds) > 0;
        };
        if (saved->settings == planned.settings && std::ranges::all_of(planned.at_budgets, has_budget))
            return true;
        throw FileError(
            fmt::format("{} already holds {} on {} with other settings ('{}'). Choose another results file.",
                        results_.string(), planned.method.name(), planned.model, saved->settings));
    }

    const LoadResult& model_for(const ExperimentRow& row) {
        if (loaded_name_ != row.model) {
            loaded_ = {};
            loaded_ = open_model(row.model, {stop_, {}, false}, experiment_.model_folders);
            loaded_name_ = row.model;
        }
        return loaded_;
    }

    void execute(ExperimentRow& row) {
        const LoadResult& loaded = model_for(row);
        if (!loaded.model) {
            const auto error = std::ranges::find(loaded.diagnostics, Severity::Error, &Diagnostic::severity);
            if (error != loaded.diagnostics.end()) row.remark = describe(*error, row.model);
            return;
        }
        try {
            RunSpec spec = spec_for(row);
            spec.horizon = row.horizon.value_or(no_horizon);
            if (!row.horizon) spec.terminal_values.clear();
            fill_row(row, Run(loaded.model, spec).execute(stop_));
        } catch (const std::exception& error) {
            row.remark = fmt::format("{}: error: {}", row.model, error.what());
        }
    }

    void save(const ExperimentRow& row) {
        std::erase_if(rows_, [&](const ExperimentRow& old) { return !old.stop && old.is_same_run(row); });
        rows_.insert(std::ranges::upper_bound(rows_, row.run, {}, &ExperimentRow::run), row);
        if (!is_stream(results_)) save_results(results_, rows_);
        if (listener_.on_row) listener_.on_row(row, rows_);
    }

    const Experiment& experiment_;
    const std::filesystem::path& results_;
    const std::stop_token& stop_;
    const ExperimentListener& listener_;
    std::vector<ExperimentRow> rows_;
    std::optional<std::string> loaded_name_;
    LoadResult loaded_;
};

}  // namespace

std::vector<Method> all_pairs(const std::vector<BoundKind>& bounds,
                              const std::vector<std::optional<SolverKind>>& solvers) {
    std::vector<Method> methods;
    for (const std::optional<SolverKind> solver : solvers) {
        for (const BoundKind bound : bounds) methods.push_back({bound, solver});
    }
    return methods;
}

std::vector<ExperimentRow> run_experiment(const Experiment& experiment, const std::filesystem::path& results,
                                          Shard shard, const std::stop_token& stop,
                                          const ExperimentListener& listener) {
    return ExperimentRunner(experiment, results, stop, listener).run(shard);
}

}  // namespace boundscope
