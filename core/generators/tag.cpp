#include <algorithm>

#include "core/generators/builder.hpp"
#include "core/generators/family.hpp"
#include "core/generators/floor_plan.hpp"

namespace boundscope {
namespace {

constexpr Index tag_action = heading_count;

std::vector<Index> path_distances(const FloorPlan& plan, Index from) {
    std::vector<Index> distances(plan.size(), no_index);
    std::vector<Index> queue{from};
    distances[from] = 0;
    for (std::size_t done = 0; done < queue.size(); ++done) {
        for (Index heading = 0; heading < heading_count; ++heading) {
            const Index next = plan.moved(queue[done], heading);
            if (distances[next] != no_index) continue;
            distances[next] = distances[queue[done]] + 1;
            queue.push_back(next);
        }
    }
    return distances;
}

/// The target's next cell: one of its neighbours farthest from the robot, unless all are nearer than it is.
Chances fled(const FloorPlan& plan, Index target, const std::vector<Index>& distances, double flee) {
    std::vector<Index> refuges;
    Index farthest = distances[target];
    for (Index heading = 0; heading < heading_count; ++heading) {
        const Index next = plan.neighbour(target, heading);
        if (next == no_index || distances[next] < farthest) continue;
        if (distances[next] > farthest) refuges.clear();
        farthest = distances[next];
        refuges.push_back(next);
    }
    Chances cells{{target, refuges.empty() ? 1.0 : 1.0 - flee}};
    for (const Index refuge : refuges) cells[refuge] = flee / static_cast<double>(refuges.size());
    return cells;
}

/// A state is robot x cells + target; the last state is the end.
PomdpParts build_tag(const Parameters& parameters) {
    const FloorPlan plan(parameters.text("map"), {});
    const double flee = parameters.real("flee");
    const Index cells = plan.size();
    const Index end = cells * cells;
    std::vector<std::vector<Index>> distances;
    ModelRules rules;
    rules.map = plan.empty_map();
    rules.map->layers = {{"robot", std::vector<Index>(end + 1, no_index)},
                         {"target", std::vector<Index>(end + 1, no_index)}};
    for (Index state = 0; state < end; ++state) {
        rules.states.push_back("robot-" + plan.name(state / cells) + "-target-" + plan.name(state % cells));
        rules.map->layers[0].cells[state] = plan.place(state / cells);
        rules.map->layers[1].cells[state] = plan.place(state % cells);
        rules.start[state] = 1.0;
    }
    rules.states.emplace_back("tagged");
    rules.actions = {"north", "east", "south", "west", "tag"};
    for (Index cell = 0; cell < cells; ++cell) {
        rules.observations.push_back("at-" + plan.name(cell));
        distances.push_back(path_distances(plan, cell));
    }
    rules.observations.emplace_back("together");
    const auto is_together = [&](Index state) { return state == end || state / cells == state % cells; };
    rules.transition = [&](Index state, Index action) {
        if (state == end || (action == tag_action && is_together(state))) return Chances{{end, 1.0}};
        const Index robot = action == tag_action ? state / cells : plan.moved(state / cells, action);
        Chances next;
        for (const auto& [target, chance] : fled(plan, state % cells, distances[state / cells], flee))
            next[robot * cells + target] = chance;
        return next;
    };
    rules.emission = [&](Index, Index next) {
        return Chances{{is_together(next) ? cells : next / cells, 1.0}};
    };
    rules.reward = [&](Index state, Index action, Index) {
        if (state == end) return 0.0;
        if (action != tag_action) return -1.0;
        return is_together(state) ? 10.0 : -10.0;
    };
    return tabulate(rules);
}

ModelSize tag_size(const Parameters& parameters) {
    const std::uint64_t cells = FloorPlan(parameters.text("map"), {}).size();
    return {cells * cells + 1, 5, cells + 1};
}

}  // namespace

Family tag_family() {
    using enum ParameterInfo::Kind;
    return {
        "tag",
        "Tag",
        "A robot chases a target that flees from it, and that it sees only when they share a cell.",
        "Pineau, Gordon and Thrun, 2003",
        {{"map", "Map: . is a cell, # a wall", Map, "#####...##/#####...##/#####...##/........../.........."},
         {"flee", "Chance that the target moves", Real, "0.8"}},
        tag_size,
        build_tag};
}

}  // namespace boundscope
