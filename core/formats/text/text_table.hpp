#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace boundscope {

struct TextCell {
    std::string text;
    /// Set in bold where the format can.
    bool is_best = false;
};

struct TextTable {
    std::vector<std::string> headers;
    std::vector<std::vector<TextCell>> rows;

    void add_row(const std::vector<std::string>& texts);
};

/// Per column, whether it holds figures, which are set to the right.
std::vector<bool> figure_columns(const TextTable& table);

enum class TableFormat { Plain, Csv, Tsv, Markdown, Latex };

/// By the name's ending: ".md", ".tex", ".tsv" or ".txt"; otherwise CSV.
TableFormat table_format_of(const std::filesystem::path& path);

/// Every cell is escaped for the format. LaTeX needs the booktabs package.
std::string format_table(const TextTable& table, TableFormat format);

}  // namespace boundscope
