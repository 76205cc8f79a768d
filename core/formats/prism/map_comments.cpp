#include "core/formats/prism/map_comments.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/formats/limits.hpp"
#include "core/formats/prism/inquiry.hpp"
#include "core/formats/text/words.hpp"

namespace boundscope::prism {
namespace {

struct Placement {
    std::string name;
    Expression column = 0;
    Expression row = 0;
    std::optional<Expression> condition = {};
};

Placement placement_of(std::string_view line, Scope& scope) {
    Tokens tokens(line);
    Placement placement{std::string(tokens.expect_quoted("a name"))};
    if (placement.name.empty() || std::ranges::any_of(placement.name, is_blank))
        throw Fault{line, "a name on a map is one word"};
    placement.column = scope.number(parse_term(tokens), "a column");
    tokens.expect(",");
    placement.row = scope.number(parse_term(tokens), "a row");
    if (tokens.take_if(",")) placement.condition = scope.condition(parse_term(tokens), "the condition");
    if (!tokens.at_end()) tokens.fail("the end of the line");
    return placement;
}

/// Cells are first numbered as on the widest map, since its width is known only at the end.
Index wide_cell(const Placement& placement, const Expressions& expressions, Valuation state,
                std::string_view line, StateMap& map) {
    if (placement.condition && !expressions.holds(*placement.condition, state)) return no_index;
    const auto coordinate = [&](Expression expression, Index& count) {
        const double value = expressions.value(expression, state);
        if (value < 0.0 || value >= limits::map_side || value != std::floor(value)) {
            throw Fault{line, fmt::format("a map's columns and rows run from 0 to {}, but one is {}",
                                          limits::map_side - 1, value)};
        }
        count = std::max(count, static_cast<Index>(value) + 1);
        return static_cast<Index>(value);
    };
    return coordinate(placement.row, map.rows) * limits::map_side + coordinate(placement.column, map.columns);
}

}  // namespace

std::optional<StateMap> read_map(std::string_view text, Scope& scope, const StateSpace& states) {
    const Expressions& expressions = scope.expressions();
    StateMap map;
    for (const std::string_view line : annotations(text, "map")) {
        if (map.layers.size() == limits::map_layers)
            throw Fault{line, fmt::format("a map has at most {} layers", limits::map_layers)};
        const Placement placement = placement_of(line, scope);
        MapLayer& layer = map.layers.emplace_back(MapLayer{placement.name, {}});
        states.for_each_state([&](Index /*state*/, Valuation values) {
            layer.cells.push_back(wide_cell(placement, expressions, values, line, map));
        });
    }
    if (map.columns == 0) return std::nullopt;
    for (const std::string_view line : annotations(text, "mark")) {
        const Placement mark = placement_of(line, scope);
        if (mark.condition || expressions.reads_state(mark.column) || expressions.reads_state(mark.row))
            throw Fault{line, "a mark has only a column and a row, which may not depend on a variable"};
        map.marks.push_back({wide_cell(mark, expressions, {}, line, map), mark.name});
    }
    const auto narrow = [&map](Index& cell) {
        if (cell != no_index) cell = cell / limits::map_side * map.columns + cell % limits::map_side;
    };
    for (MapLayer& layer : map.layers) std::ranges::for_each(layer.cells, narrow);
    for (MapMark& mark : map.marks) narrow(mark.cell);
    return map;
}

}  // namespace boundscope::prism
