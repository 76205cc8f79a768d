#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <random>
#include <sstream>

#include "core/generators/builder.hpp"
#include "core/generators/family.hpp"
#include "core/generators/floor_plan.hpp"

namespace boundscope {
namespace {

constexpr Index sample_action = 0;
constexpr Index first_check = 1 + heading_count;
constexpr Index east_heading = 1;

std::string default_rocks(Index side, Index count) {
    if (side == 5 && count == 3) return "1,1 3,3 4,4";
    if (side == 7 && count == 8) return "1,2 2,6 3,3 3,4 4,7 6,1 6,4 7,3";
    std::mt19937 random(side * 100 + count);
    std::vector<Index> cells;
    std::string text;
    while (cells.size() < std::min(count, side * side)) {
        const auto cell = static_cast<Index>(random() % (std::size_t{side} * side));
        if (std::ranges::count(cells, cell) > 0) continue;
        cells.push_back(cell);
        text += fmt::format("{},{} ", cell % side + 1, cell / side + 1);
    }
    return text;
}

/// As cells of the square floor plan.
std::vector<Index> rock_cells(const Parameters& parameters) {
    const Index side = parameters.integer("n");
    const Index count = parameters.integer("k");
    const bool is_given = parameters.text("rocks").find_first_not_of(' ') != std::string::npos;
    std::istringstream text(is_given ? parameters.text("rocks") : default_rocks(side, count));
    text.imbue(std::locale::classic());
    std::vector<Index> cells;
    while (!(text >> std::ws).eof()) {
        Index x = 0;
        Index y = 0;
        char comma = 0;
        if (!(text >> x >> comma >> y) || comma != ',' || x < 1 || x > side || y < 1 || y > side) {
            throw ParameterError(
                fmt::format("'rocks' must be pairs such as '1,2 3,3', with coordinates from 1 to {}", side));
        }
        const Index cell = (side - y) * side + x - 1;
        if (std::ranges::count(cells, cell) > 0)
            throw ParameterError(fmt::format("two rocks lie at {},{}", x, y));
        cells.push_back(cell);
    }
    if (cells.size() != count)
        throw ParameterError(
            fmt::format("'k' is {}, but there are places for {} rocks", count, cells.size()));
    return cells;
}

/// A state is cell x 2^k + one bit per good rock; the last state is the exit.
class RockField {
public:
    explicit RockField(const Parameters& parameters)
        : side_(parameters.integer("n")),
          plan_(FloorPlan::square(side_)),
          rocks_(rock_cells(parameters)),
          layouts_(Index{1} << rocks_.size()),
          half_distance_(parameters.real("half-distance")) {}

    void describe(ModelRules& rules) const {
        rules.map = plan_.empty_map();
        MapLayer layer{"rover", {}};
        for (Index state = 0; state < exit(); ++state) {
            std::string name = plan_.name(state / layouts_) + '-';
            for (Index rock = 0; rock < rocks_.size(); ++rock) name += is_good(state, rock) ? 'G' : 'b';
            rules.states.push_back(std::move(name));
            layer.cells.push_back(state / layouts_);
        }
        rules.states.emplace_back("exit");
        layer.cells.push_back(no_index);
        rules.map->layers.push_back(std::move(layer));
        rules.actions = {"sample", "north", "east", "south", "west"};
        for (Index rock = 0; rock < rocks_.size(); ++rock) {
            rules.actions.push_back(fmt::format("check-{}", rock + 1));
            rules.map->marks.push_back({rocks_[rock], fmt::format("R{}", rock + 1)});
        }
        rules.observations = {"nothing", "good", "bad"};
        for (Index layout = 0; layout < layouts_; ++layout)
            rules.start[side_ * (side_ - 1) * layouts_ + layout] = 1.0;
    }

    Index next_state(Index state, Index action) const {
        if (state == exit() || action >= first_check) return state;
        const Index cell = state / layouts_;
        if (action == sample_action)
            return rock_at(cell) < rocks_.size() ? state & ~(Index{1} << rock_at(cell)) : state;
        if (action - 1 == east_heading && plan_.column(cell) + 1 == side_) return exit();
        return plan_.moved(cell, action - 1) * layouts_ + state % layouts_;
    }

    Chances sensed(Index action, Index state) const {
        if (state == exit() || action < first_check) return {{0, 1.0}};
        const Index rock = action - first_check;
        const Index cell = state / layouts_;
        const double distance =
            std::hypot(static_cast<double>(plan_.column(cell)) - plan_.column(rocks_[rock]),
                       static_cast<double>(plan_.height(cell)) - plan_.height(rocks_[rock]));
        const double right = (1.0 + std::exp2(-distance / half_distance_)) / 2;
        return {{is_good(state, rock) ? 1 : 2, right}, {is_good(state, rock) ? 2 : 1, 1.0 - right}};
    }

    double reward(Index state, Index action, Index next) const {
        if (state == exit()) return 0.0;
        if (next == exit()) return 10.0;
        const Index rock = rock_at(state / layouts_);
        if (action != sample_action || rock == rocks_.size()) return 0.0;
        return is_good(state, rock) ? 10.0 : -10.0;
    }

private:
    Index exit() const { return plan_.size() * layouts_; }
    Index rock_at(Index cell) const {
        return static_cast<Index>(std::ranges::find(rocks_, cell) - rocks_.begin());
    }
    static bool is_good(Index state, Index rock) { return (state >> rock & 1U) != 0; }

    Index side_;
    FloorPlan plan_;
    std::vector<Index> rocks_;
    Index layouts_;
    double half_distance_;
};

PomdpParts build_rock_sample(const Parameters& parameters) {
    const RockField field(parameters);
    ModelRules rules;
    field.describe(rules);
    rules.transition = [&](Index state, Index action) {
        return Chances{{field.next_state(state, action), 1.0}};
    };
    rules.emission = [&](Index action, Index next) { return field.sensed(action, next); };
    rules.reward = [&](Index state, Index action, Index next) { return field.reward(state, action, next); };
    return tabulate(rules);
}

ModelSize rock_sample_size(const Parameters& parameters) {
    const std::uint64_t side = parameters.integer("n");
    const std::size_t rocks = rock_cells(parameters).size();
    return {(side * side << rocks) + 1, first_check + rocks, 3};
}

}  // namespace

Family rock_sample_family() {
    using enum ParameterInfo::Kind;
    return {"rocksample",
            "RockSample",
            "A rover checks rocks from afar with a noisy sensor, samples the good ones, and leaves by the "
            "east edge.",
            "Smith and Simmons, 2004",
            {{"n", "Cells per side", Integer, "5", 2, 30},
             {"k", "Rocks", Integer, "3", 1, 14},
             {"rocks", "Their places, as 1,2 3,3 (optional)", Text, ""},
             {"half-distance", "Distance that halves the sensor's edge", Real, "20", 0.01, 1e6}},
            rock_sample_size,
            build_rock_sample};
}

}  // namespace boundscope
