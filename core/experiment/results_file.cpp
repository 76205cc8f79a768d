#include "core/experiment/results_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "core/experiment/result_fields.hpp"
#include "core/experiment/results_log.hpp"
#include "core/formats/text/words.hpp"
#include "core/run/value_text.hpp"
#include "core/support/numbers.hpp"

namespace boundscope {
namespace {

/// Only a row with a horizon, a goal or constants is of version 2, so that release 1.0.0 can read all others.
constexpr std::uint64_t results_format = 2;

bool needs_format_2(const ExperimentRow& row) {
    return row.horizon || row.goal || !row.constants.empty() || !row.property.empty();
}

std::string budget_column(std::string_view quantity, double seconds) {
    return fmt::format("{}_at_{}s", quantity, exact_text(seconds));
}

std::string csv_count(std::optional<std::uint64_t> count) {
    return count ? std::to_string(*count) : "";
}

/// Rounded outward, unless it is short already. Otherwise a curve would widen each time that it is read and
/// saved.
std::string curve_number(std::optional<double> value, Rounding outward) {
    constexpr int digits = 8;
    if (!value) return "_";
    if (std::isinf(*value)) return exact_text(*value);
    std::string nearest = rounded_text(*value, digits);
    return parse_number(nearest) == value ? nearest : rounded_text(*value, digits, outward);
}

/// Triples of seconds, lower and upper, with "_" for a side that has no value yet.
std::string curve_field(const std::vector<TimedInterval>& curve) {
    std::string text;
    for (const auto& [seconds, interval] : curve) {
        text += fmt::format("{}{:.4g} {} {}", text.empty() ? "" : " ", seconds,
                            curve_number(interval.lower, Rounding::Down),
                            curve_number(interval.upper, Rounding::Up));
    }
    return text;
}

std::vector<TimedInterval> curve_from(std::string_view field) {
    const std::vector<std::string_view> words = split_words(field);
    std::vector<TimedInterval> curve;
    for (std::size_t i = 0; i + 2 < words.size(); i += 3) {
        curve.push_back(
            {parse_number(words[i]).value_or(0.0), {parse_number(words[i + 1]), parse_number(words[i + 2])}});
    }
    return curve;
}

NamedFields named_fields(const ExperimentRow& row, const std::set<double>& budgets) {
    NamedFields fields{{"model", row.model},
                       {"discount", csv_number(row.discount)},
                       {"solver", std::string(row.method.solver ? info_of(*row.method.solver).key : "")},
                       {"bound", std::string(info_of(row.method.bound).key)},
                       {"lower", csv_number(row.interval.lower)},
                       {"upper", csv_number(row.interval.upper)},
                       {"seconds", row.stop ? exact_text(row.seconds) : ""},
                       {"stop", stop_field(row.stop)},
                       {"gap", csv_number(row.interval.relative_gap(row.values))}};
    for (const double seconds : budgets) {
        const auto found = std::ranges::find(row.at_budgets, seconds, &TimedInterval::seconds);
        const Interval interval = found == row.at_budgets.end() ? Interval() : found->interval;
        fields.emplace_back(budget_column("lower", seconds), csv_number(interval.lower));
        fields.emplace_back(budget_column("upper", seconds), csv_number(interval.upper));
        fields.emplace_back(budget_column("gap", seconds), csv_number(interval.relative_gap(row.values)));
    }
    fields.insert(fields.end(), {{"iterations", std::to_string(row.iterations)},
                                 {"values", std::string(noun_of(row.values))},
                                 {"states", csv_count(row.states)},
                                 {"actions", csv_count(row.actions)},
                                 {"observations", csv_count(row.observations)},
                                 {"one_step_beliefs", csv_count(row.one_step_beliefs)},
                                 {"two_step_beliefs", csv_count(row.two_step_beliefs)},
                                 {"settings", row.settings},
                                 {"remark", row.remark},
                                 {"curve", curve_field(row.curve)},
                                 {"run", std::to_string(row.run)},
                                 {"horizon", csv_count(row.horizon)},
                                 {"constants", row.constants},
                                 {"property", row.property},
                                 {"goal", goal_field(row.goal)},
                                 {"format", std::to_string(needs_format_2(row) ? results_format : 1)}});
    return fields;
}

ExperimentRow row_from(const CsvRecords& records, std::size_t i) {
    const std::uint64_t format = format_of_row(records, i, results_format);
    const auto known = [&](auto kind, std::string_view column) {
        if (!kind && (!records.text(i, column).empty() || column == "bound"))
            records.fail(i, fmt::format("unknown {} {}", column, in_quotes(records.text(i, column))));
        return kind;
    };
    ExperimentRow row;
    row.run = records.count(i, "run").value_or(i);
    row.model = records.text(i, "model");
    row.discount = records.number(i, "discount");
    row.constants = records.text(i, "constants");
    row.property = records.text(i, "property");
    row.goal = goal_of_row(records, i);
    if (format > 1 && (!needs_format_2(row) || !records.text(i, "horizon").empty())) {
        const std::uint64_t horizon = records.count(i, "horizon").value_or(0);
        if (!Objective::is_usable_horizon(horizon)) records.fail(i, "its horizon is missing, or too long");
        row.horizon = static_cast<Index>(horizon);
    }
    row.method = {*known(bound_from_key(records.text(i, "bound")), "bound"),
                  known(solver_from_key(records.text(i, "solver")), "solver")};
    row.settings = records.text(i, "settings");
    row.stop = stop_of_row(records, i);
    row.remark = records.text(i, "remark");
    row.values = records.text(i, "values") == "cost" ? ValueKind::Cost : ValueKind::Reward;
    row.interval = {records.value(i, "lower"), records.value(i, "upper")};
    row.seconds = records.number(i, "seconds").value_or(0.0);
    row.iterations = records.count(i, "iterations").value_or(0);
    row.states = records.count(i, "states");
    row.actions = records.count(i, "actions");
    row.observations = records.count(i, "observations");
    row.one_step_beliefs = records.count(i, "one_step_beliefs");
    row.two_step_beliefs = records.count(i, "two_step_beliefs");
    row.curve = curve_from(records.text(i, "curve"));
    for (const std::string_view column : records.header()) {
        const auto seconds = column.starts_with("lower_at_")
                                 ? parse_number(column.substr(9, column.size() - 10))
                                 : std::nullopt;
        if (seconds)
            row.at_budgets.push_back(
                {*seconds, {records.value(i, column), records.value(i, budget_column("upper", *seconds))}});
    }
    return row;
}

}  // namespace

std::string results_text(const std::vector<ExperimentRow>& rows) {
    std::set<double> budgets;
    for (const ExperimentRow& row : rows) {
        for (const TimedInterval& budget : row.at_budgets) budgets.insert(budget.seconds);
    }
    return csv_of_rows(rows, [&](const ExperimentRow& row) { return named_fields(row, budgets); });
}

std::vector<ExperimentRow> parse_results(std::string_view text) {
    require_columns(text,
                    {"model", "discount", "solver", "bound", "lower", "upper", "seconds", "stop", "format"},
                    "an experiment's results");
    const CsvRecords records(text);
    std::vector<ExperimentRow> rows;
    for (std::size_t i = 0; i < records.size(); ++i) rows.push_back(row_from(records, i));
    std::ranges::stable_sort(rows, {}, &ExperimentRow::run);
    return rows;
}

void save_results(const std::filesystem::path& path, const std::vector<ExperimentRow>& rows) {
    write_text_file(path, results_text(rows));
}

std::vector<ExperimentRow> load_results(const std::filesystem::path& path) {
    return load_rows(path, parse_results);
}

std::vector<ExperimentRow> merge_results(const std::vector<std::filesystem::path>& paths) {
    std::vector<ExperimentRow> merged;
    for (const std::filesystem::path& path : paths) {
        for (const ExperimentRow& row : load_results(path)) {
            const auto known = std::ranges::find_if(
                merged, [&](const ExperimentRow& other) { return other.is_same_run(row); });
            if (known == merged.end()) {
                merged.push_back(row);
            } else if (known->settings != row.settings) {
                throw FileError(fmt::format("{}: {} on {} has other settings than in an earlier file",
                                            path.string(), row.method.name(), row.model));
            } else if (!known->stop) {
                *known = row;
            }
        }
    }
    std::ranges::stable_sort(merged, {}, &ExperimentRow::run);
    return merged;
}

}  // namespace boundscope
