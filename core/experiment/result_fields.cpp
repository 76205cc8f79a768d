#include "core/experiment/result_fields.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "core/formats/text/words.hpp"
#include "core/support/atomic_file.hpp"

namespace boundscope {
namespace {

constexpr std::string_view failure_key = "error";
/// In the order of GoalKind.
constexpr std::array<std::string_view, 5> goal_keys{"most-probability", "least-probability", "least-cost",
                                                    "most-reward", "total"};

}  // namespace

void require_columns(std::string_view text, std::initializer_list<std::string_view> columns,
                     std::string_view what) {
    const CsvRecords header(text.substr(0, text.find('\n')));
    for (const std::string_view column : columns) {
        if (!header.has_column(column))
            throw FileError(fmt::format("these are not {}: there is no column '{}'", what, column));
    }
}

std::uint64_t format_of_row(const CsvRecords& records, std::size_t row, std::uint64_t newest) {
    const std::optional<std::uint64_t> format = records.count(row, "format");
    if (!format) records.fail(row, "it is cut short");
    if (*format > newest) records.fail(row, "a newer version of Boundscope wrote these results");
    return *format;
}

std::string stop_field(std::optional<StopReason> stop) {
    return std::string(stop ? key_of(*stop) : failure_key);
}

std::optional<StopReason> stop_of_row(const CsvRecords& records, std::size_t row) {
    const std::string& key = records.text(row, "stop");
    const std::optional<StopReason> stop = stop_reason_from_key(key);
    if (!stop && key != failure_key) records.fail(row, fmt::format("unknown stop {}", in_quotes(key)));
    return stop;
}

std::string goal_field(std::optional<GoalKind> goal) {
    return std::string(goal ? goal_keys.at(static_cast<std::size_t>(*goal)) : "");
}

std::optional<GoalKind> goal_of_row(const CsvRecords& records, std::size_t row) {
    const std::string& key = records.text(row, "goal");
    if (key.empty()) return std::nullopt;
    const auto* found = std::ranges::find(goal_keys, key);
    if (found == goal_keys.end()) records.fail(row, fmt::format("unknown goal {}", in_quotes(key)));
    return static_cast<GoalKind>(found - goal_keys.begin());
}

}  // namespace boundscope
