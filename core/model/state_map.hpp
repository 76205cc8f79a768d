#pragma once

#include <string>
#include <vector>

#include "core/model/sparse.hpp"

namespace boundscope {

/// Where each state puts one thing, such as the robot or its target.
struct MapLayer {
    std::string name;
    /// Per state, row x columns + column, counted from the top left; no_index for a state off the map.
    std::vector<Index> cells;
};

struct MapMark {
    Index cell = 0;
    std::string text;
};

/// A floor plan for drawing beliefs. A cell that no state occupies is a wall.
struct StateMap {
    Index columns = 0;
    Index rows = 0;
    std::vector<MapLayer> layers;
    std::vector<MapMark> marks;
};

}  // namespace boundscope
