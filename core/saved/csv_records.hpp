#pragma once

#include <optional>

#include "core/formats/text/csv.hpp"

namespace boundscope {

/// The rows of a CSV file under its header. A fault throws FileError, which names the line.
class CsvRecords {
public:
    explicit CsvRecords(std::string_view text);

    const std::vector<std::string>& header() const { return rows_.front().fields; }
    bool has_column(std::string_view column) const;
    std::size_t size() const { return rows_.size() - 1; }

    /// Empty where there is no such column.
    const std::string& text(std::size_t row, std::string_view column) const;
    std::optional<double> number(std::size_t row, std::string_view column) const;
    /// A number, "inf" or "-inf".
    std::optional<double> value(std::size_t row, std::string_view column) const;
    std::optional<std::uint64_t> count(std::size_t row, std::string_view column) const;
    [[noreturn]] void fail(std::size_t row, std::string_view problem) const;

private:
    std::vector<CsvRow> rows_;
};

/// Exact, or empty.
std::string csv_number(std::optional<double> number);

}  // namespace boundscope
