#include "core/formats/text/text_table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "core/formats/text/csv.hpp"
#include "core/formats/text/escape.hpp"

namespace boundscope {
namespace {

using TextRows = std::vector<std::vector<std::string>>;

std::string cell_text(const TextCell& cell, TableFormat format) {
    if (format == TableFormat::Markdown)
        return fmt::format("{0}{1}{0}", cell.is_best ? "**" : "", markdown_escaped(cell.text));
    if (format == TableFormat::Latex)
        return cell.is_best ? "\\textbf{" + latex_escaped(cell.text) + '}' : latex_escaped(cell.text);
    return format == TableFormat::Plain && cell.is_best ? '*' + cell.text : cell.text;
}

std::string plain_table(const TextRows& rows, const std::vector<bool>& has_figures) {
    std::vector<std::size_t> widths(has_figures.size(), 0);
    for (const auto& row : rows) {
        for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], row[i].size());
    }
    std::string text;
    for (const auto& row : rows) {
        for (std::size_t i = 0; i < row.size(); ++i) {
            text += has_figures[i] ? fmt::format("{:>{}}  ", row[i], widths[i])
                                   : fmt::format("{:<{}}  ", row[i], widths[i]);
        }
        text.erase(text.find_last_not_of(' ') + 1);
        text += '\n';
    }
    return text;
}

std::string markdown_table(const TextRows& rows, const std::vector<bool>& has_figures) {
    std::string text;
    for (const auto& row : rows) {
        text += fmt::format("| {} |\n", fmt::join(row, " | "));
        if (&row != rows.data()) continue;
        for (const bool is_right : has_figures) text += is_right ? "|---:" : "|---";
        text += "|\n";
    }
    return text;
}

std::string latex_table(const TextRows& rows, const std::vector<bool>& has_figures) {
    std::string text = "\\begin{tabular}{";
    for (const bool is_right : has_figures) text += is_right ? 'r' : 'l';
    text += "}\n\\toprule\n";
    for (const auto& row : rows)
        text += fmt::format("{} \\\\\n{}", fmt::join(row, " & "), &row == rows.data() ? "\\midrule\n" : "");
    return text + "\\bottomrule\n\\end{tabular}\n";
}

}  // namespace

void TextTable::add_row(const std::vector<std::string>& texts) {
    std::vector<TextCell>& row = rows.emplace_back();
    for (const std::string& text : texts) row.push_back({text});
}

std::vector<bool> figure_columns(const TextTable& table) {
    std::vector<bool> has_figures(table.headers.size(), true);
    for (const std::vector<TextCell>& row : table.rows) {
        for (std::size_t i = 0; i < row.size(); ++i) {
            if (!row[i].text.empty() && row[i].text.find_first_of("0123456789-<>") != 0 &&
                row[i].text != "inf" && row[i].text != "none" && row[i].text != "time-out" &&
                row[i].text != "failed")
                has_figures[i] = false;
        }
    }
    return has_figures;
}

TableFormat table_format_of(const std::filesystem::path& path) {
    const std::filesystem::path ending = path.extension();
    if (ending == ".md") return TableFormat::Markdown;
    if (ending == ".tex") return TableFormat::Latex;
    if (ending == ".tsv") return TableFormat::Tsv;
    return ending == ".txt" ? TableFormat::Plain : TableFormat::Csv;
}

std::string format_table(const TextTable& table, TableFormat format) {
    TextRows rows(1);
    for (const std::string& header : table.headers) rows[0].push_back(cell_text({header}, format));
    for (const std::vector<TextCell>& cells : table.rows) {
        std::vector<std::string>& row = rows.emplace_back();
        for (const TextCell& cell : cells) row.push_back(cell_text(cell, format));
    }
    if (format == TableFormat::Plain) return plain_table(rows, figure_columns(table));
    if (format == TableFormat::Markdown) return markdown_table(rows, figure_columns(table));
    if (format == TableFormat::Latex) return latex_table(rows, figure_columns(table));
    std::string text;
    for (const auto& row : rows) text += csv_line(row, format == TableFormat::Tsv ? '\t' : ',');
    return text;
}

}  // namespace boundscope
