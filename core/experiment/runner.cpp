#include "core/experiment/runner.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "core/experiment/cases.hpp"
#include "core/experiment/results_file.hpp"
#include "core/experiment/results_log.hpp"
#include "core/formats/state_sets.hpp"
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
    if (result.model->goal()) row.goal = result.model->goal()->kind;
    row.one_step_beliefs = result.one_step_beliefs;
    row.two_step_beliefs = result.two_step_beliefs;
    for (TimedInterval& budget : row.at_budgets) budget.interval = interval_at(result, budget.seconds);
    if (result.spec.solver) row.curve = thinned(result.curve);
}

class ExperimentRunner {
public:
    ExperimentRunner(const Experiment& experiment, const std::filesystem::path& results,
                     const std::stop_token& stop, const ExperimentListener& listener)
        : experiment_(experiment),
          cases_(cases_of(experiment, stop)),
          log_(results, parse_results, results_text),
          stop_(stop),
          listener_(listener) {}

    std::vector<ExperimentRow> run(Shard shard) {
        std::vector<std::size_t> numbers;
        for (std::size_t number = 0; number < cases_.size() * experiment_.runs_per_case(); ++number) {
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
        log_.finish();
        return log_.rows;
    }

private:
    const ModelCase& case_of(std::size_t run) const { return cases_[run / experiment_.runs_per_case()]; }

    void take_from_model(ExperimentRow& row) {
        const ModelPtr& model = model_for(row).model;
        if (!model) return;
        if (model->goal()) row.property = model->goal()->text;
        if (!row.property.empty()) {
            row.discount = 1.0;
            return;
        }
        if (experiment_.horizons.empty()) row.horizon = model->horizon();
        if (!row.discount) row.discount = model->discount();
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
        row.model = case_of(number).model;
        row.constants = case_of(number).constants;
        if (case_of(number).property != no_property) row.property = case_of(number).property;
        if (!experiment_.reach.empty()) row.property = "reach " + experiment_.reach;
        if (!experiment_.avoid.empty()) row.property += ", avoid " + experiment_.avoid;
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
        const auto saved = std::ranges::find_if(log_.rows, [&](const ExperimentRow& row) {
            return row.stop && planned.discount && row.is_same_run(planned);
        });
        if (saved == log_.rows.end()) return false;
        const auto has_budget = [&](const TimedInterval& wanted) {
            return std::ranges::count(saved->at_budgets, wanted.seconds, &TimedInterval::seconds) > 0;
        };
        if (saved->settings == planned.settings && std::ranges::all_of(planned.at_budgets, has_budget))
            return true;
        throw FileError(
            fmt::format("{} already holds {} on {} with other settings ('{}'). Choose another results file.",
                        log_.path().string(), planned.method.name(), planned.model, saved->settings));
    }

    const LoadResult& model_for(const ExperimentRow& row) {
        const ModelCase& wanted = case_of(row.run);
        if (loaded_case_ != &wanted) {
            LoadControl control{stop_, {}, false, {.property = wanted.property}};
            if (experiment_.is_timed() || !experiment_.reach.empty()) control.choices.property = no_property;
            add_constants(wanted.constants, control.choices);
            loaded_ = {};
            control.memory = LoadLimit(experiment_.settings.limits.memory_megabytes);
            loaded_ = open_model(row.model, control, experiment_.model_folders);
            loaded_case_ = &wanted;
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
            if (!experiment_.reach.empty()) {
                spec.reach = parse_states(experiment_.reach, *loaded.model);
                spec.avoid = parse_states(experiment_.avoid, *loaded.model);
                if (spec.reach.empty()) throw std::invalid_argument("There is no state to reach.");
            }
            if (loaded.format->takes_choices && !row.discount)
                throw std::invalid_argument("No property is chosen. Give one, or a discount or a horizon.");
            fill_row(row, Run(loaded.model, spec).execute(stop_));
            row.states = loaded.model->state_count();
            row.actions = loaded.model->action_count();
            row.observations = loaded.model->observation_count();
        } catch (const std::exception& error) {
            row.remark = fmt::format("{}: error: {}", row.model, error.what());
        }
    }

    void save(const ExperimentRow& row) {
        // A model that could not be read left its property as it was asked for, perhaps by name.
        std::erase_if(log_.rows, [&](const ExperimentRow& old) {
            return !old.stop && (old.is_same_run(row) ||
                                 (old.run == row.run && old.model == row.model && old.method == row.method));
        });
        log_.rows.insert(std::ranges::upper_bound(log_.rows, row.run, {}, &ExperimentRow::run), row);
        log_.save();
        if (listener_.on_row) listener_.on_row(row, log_.rows);
    }

    const Experiment& experiment_;
    std::vector<ModelCase> cases_;
    ResultsLog<ExperimentRow> log_;
    const std::stop_token& stop_;
    const ExperimentListener& listener_;
    const ModelCase* loaded_case_ = nullptr;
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
