#include <fmt/format.h>

#include "core/generators/builder.hpp"
#include "core/generators/family.hpp"
#include "core/generators/floor_plan.hpp"

namespace boundscope {
namespace {

enum class MazeAction : Index { Stay, Forward, Right, About, Left };
constexpr Index wall_patterns = 16;
constexpr Index south_heading = 2;

/// A state is cell x 4 + heading.
class Maze {
public:
    explicit Maze(const Parameters& parameters)
        : plan_(parameters.text("map"), "GSL-"),
          hit_(parameters.real("hit")),
          false_alarm_(parameters.real("false-alarm")) {
        bool has_goal = false;
        const bool has_start = parameters.text("map").find('S') != std::string::npos;
        for (Index cell = 0; cell < plan_.size(); ++cell) {
            const char symbol = plan_.symbol(cell);
            has_goal = has_goal || symbol == 'G';
            if (symbol == 'L') landmarks_.emplace(cell, wall_patterns + 1 + landmarks_.size());
            if (symbol == 'S') start_[state_of(cell, 0)] = 1.0;
            for (Index heading = 0; heading < heading_count && !has_start && symbol != 'G'; ++heading)
                start_[state_of(cell, heading)] = 1.0;
        }
        if (!has_goal || start_.empty())
            throw ParameterError("the map needs a goal G, and another cell to start in");
    }

    ModelSize size() const {
        return {std::uint64_t{plan_.size()} * heading_count, 5, wall_patterns + 1 + landmarks_.size()};
    }

    void describe(ModelRules& rules) const {
        rules.map = plan_.empty_map();
        MapLayer& layer = rules.map->layers.emplace_back(MapLayer{"robot", {}});
        for (Index state = 0; state < size().states; ++state) {
            rules.states.push_back(fmt::format("{}-{}", plan_.name(state / heading_count),
                                               heading_names.at(state % heading_count)));
            layer.cells.push_back(plan_.place(state / heading_count));
        }
        rules.actions = {"stay", "forward", "turn-right", "turn-about", "turn-left"};
        for (Index pattern = 0; pattern < wall_patterns; ++pattern) {
            std::string& name = rules.observations.emplace_back(pattern == 0 ? "no-walls" : "walls-");
            for (Index side = 0; side < heading_count; ++side) {
                if ((pattern >> side & 1U) != 0) name += std::string_view("FRBL")[side];
            }
        }
        rules.observations.emplace_back("goal");
        for (const auto& [cell, observation] : landmarks_)
            rules.observations.push_back("landmark-" + plan_.name(cell));
        rules.start = start_;
    }

    Chances next_states(Index state, MazeAction action) const {
        const Index cell = state / heading_count;
        if (plan_.symbol(cell) == 'G') return start_;
        if (action == MazeAction::Stay) return {{state, 1.0}};
        if (action == MazeAction::Forward) return forward(state);
        const Index wanted = static_cast<Index>(action) - 1;
        constexpr std::array<double, heading_count> about_turn{0.1, 0.15, 0.6, 0.15};
        Chances next;
        for (Index turn = 0; turn < heading_count; ++turn) {
            const double quarter_turn = turn == wanted ? 0.7 : 0.1;
            next[state_of(cell, state + turn)] =
                action == MazeAction::About ? about_turn.at(turn) : quarter_turn;
        }
        return next;
    }

    Chances sensed(Index state) const {
        const Index cell = state / heading_count;
        if (plan_.symbol(cell) == 'G') return {{wall_patterns, 1.0}};
        if (plan_.symbol(cell) == 'L' && state % heading_count == south_heading)
            return {{landmarks_.at(cell), 1.0}};
        Chances patterns;
        for (Index pattern = 0; pattern < wall_patterns; ++pattern) {
            double chance = 1.0;
            for (Index side = 0; side < heading_count; ++side) {
                const double reported = plan_.neighbour(cell, state + side) == no_index ? hit_ : false_alarm_;
                chance *= (pattern >> side & 1U) != 0 ? reported : 1.0 - reported;
            }
            patterns[pattern] = chance;
        }
        return patterns;
    }

    double reward_for_reaching(Index state) const {
        const char symbol = plan_.symbol(state / heading_count);
        if (symbol == 'G') return 1.0;
        return symbol == '-' ? -1.0 : 0.0;
    }

private:
    static Index state_of(Index cell, Index heading) {
        return cell * heading_count + heading % heading_count;
    }

    Chances forward(Index state) const {
        struct Slip {
            Index direction;
            Index facing;
            double chance;
        };
        constexpr std::array<Slip, 5> slips{
            {{0, 0, 0.8}, {1, 1, 0.05}, {3, 3, 0.05}, {2, 0, 0.025}, {2, 2, 0.025}}};
        Chances next{{state, 0.05}};
        for (const Slip& slip : slips) {
            const Index cell = plan_.neighbour(state / heading_count, state + slip.direction);
            next[cell == no_index ? state : state_of(cell, state + slip.facing)] += slip.chance;
        }
        return next;
    }

    FloorPlan plan_;
    double hit_;
    double false_alarm_;
    Chances start_;
    std::map<Index, Index> landmarks_;
};

PomdpParts build_maze(const Parameters& parameters) {
    const Maze maze(parameters);
    ModelRules rules;
    maze.describe(rules);
    rules.transition = [&](Index state, Index action) {
        return maze.next_states(state, static_cast<MazeAction>(action));
    };
    rules.emission = [&](Index, Index next) { return maze.sensed(next); };
    rules.reward = [&](Index, Index, Index next) { return maze.reward_for_reaching(next); };
    return tabulate(rules);
}

}  // namespace

Family maze_family() {
    using enum ParameterInfo::Kind;
    return {
        "maze",
        "Maze",
        "A robot with slipping wheels and four noisy wall sensors looks for the goal, and then starts again.",
        "Littman, Cassandra and Kaelbling, 1995",
        {{"map", "Map: . cell, # wall, G goal, - trap, S start, L landmark", Map, "..L.L.L.L../##.#.#.#G##"},
         {"hit", "Chance of sensing a wall", Real, "0.9"},
         {"false-alarm", "Chance of sensing one that is not there", Real, "0.05"}},
        [](const Parameters& parameters) { return Maze(parameters).size(); },
        build_maze};
}

}  // namespace boundscope
