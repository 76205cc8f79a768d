#pragma once

#include <array>
#include <string>

#include "core/model/state_map.hpp"

namespace boundscope {

inline constexpr Index heading_count = 4;
/// Clockwise, so that heading + 1 is a right turn.
inline constexpr std::array<std::string_view, heading_count> heading_names{"north", "east", "south", "west"};

/// The open cells of a map, numbered in reading order.
class FloorPlan {
public:
    /// Rows end with a line break or '/'. A space or '#' is a wall, and '.' or one of `symbols` is a cell.
    /// Throws ParameterError.
    FloorPlan(std::string_view text, std::string_view symbols);
    static FloorPlan square(Index side);

    Index size() const { return static_cast<Index>(cells_.size()); }
    char symbol(Index cell) const { return cells_[cell].symbol; }
    Index column(Index cell) const { return cells_[cell].column; }
    /// From the bottom.
    Index height(Index cell) const { return rows_ - 1 - cells_[cell].row; }
    /// "x1y1" is the bottom left.
    std::string name(Index cell) const;
    /// no_index where there is a wall.
    Index neighbour(Index cell, Index heading) const;
    /// The neighbour, or the cell itself where there is a wall.
    Index moved(Index cell, Index heading) const;

    /// The cell's number on a StateMap.
    Index place(Index cell) const { return cells_[cell].row * columns_ + cells_[cell].column; }
    /// With a mark for every symbol, and no layers yet.
    StateMap empty_map() const;

private:
    struct Cell {
        Index column;
        Index row;
        char symbol;
    };

    Index columns_ = 0;
    Index rows_ = 0;
    std::vector<Cell> cells_;
    std::vector<Index> cell_at_;
};

}  // namespace boundscope
