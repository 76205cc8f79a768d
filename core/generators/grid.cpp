#include "core/generators/builder.hpp"
#include "core/generators/family.hpp"
#include "core/generators/floor_plan.hpp"

namespace boundscope {
namespace {

PomdpParts build_grid(const Parameters& parameters) {
    const Index side = parameters.integer("size");
    const double success = parameters.real("success");
    const FloorPlan plan = FloorPlan::square(side);
    const Index goal = side - 1;
    const Index first = side * (side - 1);
    ModelRules rules;
    rules.map = plan.empty_map();
    rules.map->marks = {{goal, "G"}, {first, "S"}};
    MapLayer& layer = rules.map->layers.emplace_back(MapLayer{"agent", {}});
    for (Index cell = 0; cell < plan.size(); ++cell) {
        rules.states.push_back(plan.name(cell));
        layer.cells.push_back(plan.place(cell));
    }
    rules.actions = {"up", "right", "down", "left", "stay"};
    rules.observations = numbered_names("column-", side, 1);
    rules.start = {{first, 1.0}};
    rules.transition = [&](Index cell, Index action) {
        if (action == heading_count) return Chances{{cell, 1.0}};
        const double slip = (1.0 - success) / 4;
        Chances next{{cell, slip}};
        for (Index heading = 0; heading < heading_count; ++heading)
            next[plan.moved(cell, heading)] += heading == action ? success : slip;
        return next;
    };
    rules.emission = [&](Index, Index cell) { return Chances{{plan.column(cell), 1.0}}; };
    rules.reward = [&](Index, Index, Index next) { return next == goal ? 1.0 : 0.0; };
    return tabulate(rules);
}

ModelSize grid_size(const Parameters& parameters) {
    const std::uint64_t side = parameters.integer("size");
    return {side * side, 5, side};
}

}  // namespace

Family grid_family() {
    using enum ParameterInfo::Kind;
    return {"grid",
            "Grid",
            "Cross a slippery grid to its top right corner. You see your column, but never your row.",
            "Krale et al., 2025, after Amato, Bernstein and Zilberstein, 2006",
            {{"size", "Cells per side", Integer, "6", 2, 300},
             {"success", "Chance that a move succeeds", Real, "0.6"}},
            grid_size,
            build_grid};
}

}  // namespace boundscope
