#pragma once

#include <QString>
#include <memory>
#include <vector>

#include "core/model/names.hpp"

namespace boundscope::ui {

/// The most that one command copies or changes. Each changed cell may become a line of the model's text.
inline constexpr std::size_t most_block_cells = 250'000;

struct CellValue {
    Index row = 0;
    Index column = 0;
    double value = 0.0;
    auto operator<=>(const CellValue&) const = default;
};

struct CellRange {
    Index top = 0;
    Index left = 0;
    Index height = 1;
    Index width = 1;

    std::size_t size() const { return std::size_t{height} * width; }
    std::vector<CellValue> filled_with(double value) const;
};

struct PasteTarget {
    std::shared_ptr<const Names> rows;
    std::shared_ptr<const Names> columns;
    bool holds_probabilities = false;
    CellRange selection = {};
};

struct PastedBlock {
    /// In the table's order.
    std::vector<CellValue> cells;
    /// How it was read, for the user.
    QString note;
};

/// Where a block from a spreadsheet goes. Headers place it by name, and otherwise it begins at the selection.
/// It is turned when its names or its shape leave no doubt, or when `is_turned` asks for that.
/// Throws PasteError for a block that does not fit, or that can be read in two ways.
PastedBlock place_block(const QString& text, const PasteTarget& target, bool is_turned = false);

}  // namespace boundscope::ui
