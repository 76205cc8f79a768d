#pragma once

#include "core/model/goal.hpp"
#include "core/saved/csv_records.hpp"
#include "core/support/stop_reason.hpp"

/// What the files of experiments and of sweeps have in common. Faults throw FileError.
namespace boundscope {

/// Each column's name, with its text.
using NamedFields = std::vector<std::pair<std::string, std::string>>;

template <class Row, class FieldsOf>
std::string csv_of_rows(const std::vector<Row>& rows, const FieldsOf& fields_of) {
    const auto line_of = [&](const Row& row, std::string NamedFields::value_type::*part) {
        std::vector<std::string> texts;
        for (const auto& field : fields_of(row)) texts.push_back(field.*part);
        return csv_line(texts);
    };
    std::string text = line_of(Row(), &NamedFields::value_type::first);
    for (const Row& row : rows) text += line_of(row, &NamedFields::value_type::second);
    return text;
}

/// `what` is for the error: "a sweep's results".
void require_columns(std::string_view text, std::initializer_list<std::string_view> columns,
                     std::string_view what);
std::uint64_t format_of_row(const CsvRecords& records, std::size_t row, std::uint64_t newest);

/// A run without a reason to stop has failed.
std::string stop_field(std::optional<StopReason> stop);
std::optional<StopReason> stop_of_row(const CsvRecords& records, std::size_t row);
std::string goal_field(std::optional<GoalKind> goal);
std::optional<GoalKind> goal_of_row(const CsvRecords& records, std::size_t row);

}  // namespace boundscope
