#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace boundscope {

/// One line, with its line end. Text that a spreadsheet would run as a formula gets a leading apostrophe.
std::string csv_line(std::span<const std::string> fields, char separator = ',');

struct CsvRow {
    std::size_t line = 0;
    std::vector<std::string> fields;
    /// False when the text ends inside the row.
    bool is_complete = true;
};

/// The inverse of csv_line. Blank lines are passed over.
std::vector<CsvRow> parse_csv(std::string_view text);

}  // namespace boundscope
