#include "core/experiment/sweep_file.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/experiment/result_fields.hpp"
#include "core/run/value_text.hpp"
#include "core/support/numbers.hpp"

namespace boundscope {
namespace {

constexpr std::uint64_t sweep_format = 1;

NamedFields fields_of(const SweepPoint& point) {
    return {{"at", exact_text(point.at)},
            {"lower", csv_number(point.interval.lower)},
            {"upper", csv_number(point.interval.upper)},
            {"stop", stop_field(point.stop)},
            {"unchanged", csv_number(point.unchanged)},
            {"action", point.action},
            {"proven", point.is_proven ? "1" : "0"},
            {"seen", point.seen},
            {"seconds", exact_text(point.seconds)},
            {"varied", point.varied},
            {"values", std::string(noun_of(point.values))},
            {"goal", goal_field(point.goal)},
            {"settings", point.settings},
            {"remark", point.remark},
            {"format", std::to_string(sweep_format)}};
}

SweepPoint point_from(const CsvRecords& records, std::size_t i) {
    format_of_row(records, i, sweep_format);
    const std::optional<double> at = records.number(i, "at");
    if (!at) records.fail(i, "it has no place");
    return {.at = *at,
            .stop = stop_of_row(records, i),
            .remark = records.text(i, "remark"),
            .values = records.text(i, "values") == "cost" ? ValueKind::Cost : ValueKind::Reward,
            .goal = goal_of_row(records, i),
            .interval = {records.value(i, "lower"), records.value(i, "upper")},
            .unchanged = records.value(i, "unchanged"),
            .action = records.text(i, "action"),
            .seen = records.text(i, "seen"),
            .is_proven = records.text(i, "proven") == "1",
            .seconds = records.number(i, "seconds").value_or(0.0),
            .varied = records.text(i, "varied"),
            .settings = records.text(i, "settings")};
}

}  // namespace

std::string sweep_text(const std::vector<SweepPoint>& points) {
    return csv_of_rows(points, fields_of);
}

std::vector<SweepPoint> parse_sweep(std::string_view text) {
    require_columns(text, {"at", "lower", "upper", "stop", "varied", "format"}, "a sweep's results");
    const CsvRecords records(text);
    std::vector<SweepPoint> points;
    for (std::size_t i = 0; i < records.size(); ++i) points.push_back(point_from(records, i));
    std::ranges::stable_sort(points, {}, &SweepPoint::at);
    return points;
}

TextTable sweep_table(const std::vector<SweepPoint>& points, const std::string& title) {
    TextTable table{{title, "Lower", "Upper", "Unchanged policy", "First action", "Time", "Status"}, {}};
    for (const SweepPoint& point : points) {
        std::string action = point.action;
        if (!point.seen.empty()) action += ", on seeing " + point.seen;
        if (point.is_proven) action += " (proven)";
        table.add_row(
            {exact_text(point.at), lower_text(point.interval.lower), upper_text(point.interval.upper),
             point.values == ValueKind::Cost ? upper_text(point.unchanged) : lower_text(point.unchanged),
             action, point.stop ? duration_text(point.seconds) : "",
             std::string(point.stop ? stop_text(*point.stop) : "Failed")});
    }
    return table;
}

std::string change_text(const ActionChange& change) {
    return fmt::format(
        "Between {} and {} the {} changes from {} to {}.", exact_text(change.from), exact_text(change.to),
        change.is_proven ? "best first action" : "policy's first action", change.before, change.after);
}

}  // namespace boundscope
