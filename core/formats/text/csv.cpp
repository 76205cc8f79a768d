#include "core/formats/text/csv.hpp"

#include <algorithm>

#include "core/support/numbers.hpp"

namespace boundscope {
namespace {

/// An apostrophe counts too, so that reading can always take one off.
bool needs_guard(std::string_view field) {
    return !field.empty() && std::string_view("=+-@\t\r'").find(field[0]) != std::string_view::npos &&
           !parse_number(field);
}

}  // namespace

std::string csv_line(std::span<const std::string> fields, char separator) {
    std::string line;
    for (const std::string& field : fields) {
        if (&field != fields.data()) line += separator;
        const bool needs_quotes = field.find_first_of(",;\t\"\r\n") != std::string::npos;
        if (needs_quotes) line += '"';
        if (needs_guard(field)) line += '\'';
        for (const char character : field) line.append(character == '"' ? 2 : 1, character);
        if (needs_quotes) line += '"';
    }
    return line + '\n';
}

std::vector<CsvRow> parse_csv(std::string_view text) {
    std::vector<CsvRow> rows;
    std::size_t line = 1;
    for (std::size_t at = 0; at < text.size();) {
        CsvRow row{line, {""}, false};
        for (bool is_quoted = false; at < text.size() && !row.is_complete; ++at) {
            const char character = text[at];
            if (character == '\n') ++line;
            if (character == '"' && is_quoted && text.substr(at).starts_with("\"\"")) {
                row.fields.back() += text[++at];
            } else if (character == '"') {
                is_quoted = !is_quoted;
            } else if (character == ',' && !is_quoted) {
                row.fields.emplace_back();
            } else if (character == '\n' && !is_quoted) {
                row.is_complete = true;
            } else {
                row.fields.back() += character;
            }
        }
        for (std::string& field : row.fields) {
            if (field.starts_with('\'') && needs_guard(std::string_view(field).substr(1))) field.erase(0, 1);
        }
        if (!std::ranges::all_of(row.fields, &std::string::empty)) rows.push_back(std::move(row));
    }
    return rows;
}

}  // namespace boundscope
