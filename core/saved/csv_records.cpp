#include "core/saved/csv_records.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/formats/text/words.hpp"
#include "core/support/atomic_file.hpp"
#include "core/support/numbers.hpp"

namespace boundscope {

CsvRecords::CsvRecords(std::string_view text) : rows_(parse_csv(text)) {
    if (rows_.empty()) throw FileError("the file is empty");
    for (std::size_t row = 0; row < size(); ++row) {
        const std::size_t count = rows_[row + 1].fields.size();
        if (count != header().size())
            fail(row,
                 fmt::format("it has {}, but the header has {}", counted(count, "field"), header().size()));
    }
}

bool CsvRecords::has_column(std::string_view column) const {
    return std::ranges::count(header(), column) > 0;
}

const std::string& CsvRecords::text(std::size_t row, std::string_view column) const {
    static const std::string missing;
    const auto found = std::ranges::find(header(), column);
    return found == header().end()
               ? missing
               : rows_[row + 1].fields[static_cast<std::size_t>(found - header().begin())];
}

std::optional<double> CsvRecords::number(std::size_t row, std::string_view column) const {
    const std::string& field = text(row, column);
    const std::optional<double> number = parse_number(field);
    if (!field.empty() && !(number && std::isfinite(*number)))
        fail(row, fmt::format("'{}' is {}, not a number", column, in_quotes(field)));
    return number;
}

std::optional<double> CsvRecords::value(std::size_t row, std::string_view column) const {
    const std::string& field = text(row, column);
    return field == "inf" || field == "-inf" ? parse_number(field) : number(row, column);
}

std::optional<std::uint64_t> CsvRecords::count(std::size_t row, std::string_view column) const {
    const std::string& field = text(row, column);
    const std::optional<std::uint64_t> count = parse_count(field);
    if (!field.empty() && !count)
        fail(row, fmt::format("'{}' is {}, not a whole number", column, in_quotes(field)));
    return count;
}

void CsvRecords::fail(std::size_t row, std::string_view problem) const {
    throw FileError(fmt::format("line {}: {}", rows_[row + 1].line, problem));
}

std::string csv_number(std::optional<double> number) {
    return number ? exact_text(*number) : "";
}

}  // namespace boundscope
