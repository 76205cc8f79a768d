#include "core/generators/floor_plan.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/generators/family.hpp"

namespace boundscope {

FloorPlan::FloorPlan(std::string_view text, std::string_view symbols) {
    constexpr Index longest_side = 1000;
    Index column = 0;
    Index row = 0;
    for (const char symbol : text) {
        if (symbol == '\n' || symbol == '/') {
            ++row;
            column = 0;
            continue;
        }
        if (symbol == '.' || symbols.find(symbol) != std::string_view::npos) {
            cells_.push_back({column, row, symbol});
            columns_ = std::max(columns_, column + 1);
            rows_ = row + 1;
        } else if (symbol != ' ' && symbol != '#' && symbol != '\r') {
            throw ParameterError(
                fmt::format("row {}, column {} of the map has an unknown symbol; use any of '.{}' for cells, "
                            "and '#' or a space for walls",
                            row + 1, column + 1, symbols));
        }
        ++column;
    }
    if (cells_.empty()) throw ParameterError("the map has no cells");
    if (std::max(columns_, rows_) > longest_side)
        throw ParameterError("the map is more than 1,000 cells across");
    cell_at_.assign(std::size_t{columns_} * rows_, no_index);
    for (Index cell = 0; cell < size(); ++cell) cell_at_[place(cell)] = cell;
}

FloorPlan FloorPlan::square(Index side) {
    std::string text;
    for (Index row = 0; row < side; ++row) text += std::string(side, '.') + '/';
    return {text, {}};
}

std::string FloorPlan::name(Index cell) const {
    return fmt::format("x{}y{}", column(cell) + 1, height(cell) + 1);
}

Index FloorPlan::neighbour(Index cell, Index heading) const {
    Index column = cells_[cell].column;
    Index row = cells_[cell].row;
    // Stepping below 0 wraps round, which also leaves the map.
    switch (heading % heading_count) {
        case 0:
            --row;
            break;
        case 1:
            ++column;
            break;
        case 2:
            ++row;
            break;
        default:
            --column;
    }
    return column < columns_ && row < rows_ ? cell_at_[std::size_t{row} * columns_ + column] : no_index;
}

Index FloorPlan::moved(Index cell, Index heading) const {
    const Index next = neighbour(cell, heading);
    return next == no_index ? cell : next;
}

StateMap FloorPlan::empty_map() const {
    StateMap map{columns_, rows_, {}, {}};
    for (Index cell = 0; cell < size(); ++cell) {
        if (symbol(cell) != '.') map.marks.push_back({place(cell), std::string(1, symbol(cell))});
    }
    return map;
}

}  // namespace boundscope
