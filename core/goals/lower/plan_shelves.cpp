#include "core/goals/lower/plan_shelves.hpp"

#include <algorithm>
#include <array>

#include "core/simd/rows.hpp"

namespace boundscope::goals {
namespace {

constexpr std::size_t widest_tile = 64;

/// The first tiles are narrow, since most blocks of a large model hold one or two plans.
constexpr std::size_t width_of(std::size_t tile) {
    return tile == 0 ? 4 : tile == 1 ? 16 : widest_tile;
}

constexpr std::pair<std::size_t, std::size_t> tile_and_lane(std::size_t slot) {
    constexpr std::size_t narrow = width_of(0) + width_of(1);
    if (slot < width_of(0)) return {0, slot};
    if (slot < narrow) return {1, slot - width_of(0)};
    return {2 + (slot - narrow) / widest_tile, (slot - narrow) % widest_tile};
}

}  // namespace

void PlanShelves::add(Index block, Index id, std::span<const double> values) {
    Shelf& shelf = shelves_[block];
    const auto [tile, lane] = tile_and_lane(shelf.ids.size());
    if (tile == shelf.tiles.size()) shelf.tiles.emplace_back(values.size() * width_of(tile), 0.0);
    for (std::size_t state = 0; state < values.size(); ++state)
        shelf.tiles[tile][state * width_of(tile) + lane] = values[state];
    slots_.resize(std::max<std::size_t>(slots_.size(), id + 1));
    slots_[id] = static_cast<Index>(shelf.ids.size());
    shelf.ids.push_back(id);
}

void PlanShelves::remove(Index block, Index id) {
    Shelf& shelf = shelves_[block];
    const auto [tile, lane] = tile_and_lane(slots_[id]);
    const auto [last_tile, last_lane] = tile_and_lane(shelf.ids.size() - 1);
    for (std::size_t state = 0; state < problem_->block(block).size(); ++state)
        shelf.tiles[tile][state * width_of(tile) + lane] =
            shelf.tiles[last_tile][state * width_of(last_tile) + last_lane];
    shelf.ids[slots_[id]] = shelf.ids.back();
    slots_[shelf.ids.back()] = slots_[id];
    shelf.ids.pop_back();
    shelf.tiles.resize(std::min(shelf.tiles.size(), last_tile + 2));
}

std::vector<Index> PlanShelves::ids() const {
    std::vector<Index> all;
    for (const Shelf& shelf : shelves_) all.insert(all.end(), shelf.ids.begin(), shelf.ids.end());
    return all;
}

Match PlanShelves::best(BeliefView belief) const {
    thread_local std::vector<Index> places;
    alignas(64) thread_local std::array<double, widest_tile> sums;
    const Shelf& shelf = shelves_[problem_->block_of(belief.indices[0])];
    const BeliefView local = problem_->local(belief, places);
    Match best{no_index, problem_->least_possible()};
    for (std::size_t tile = 0, first = 0; first < shelf.ids.size(); first += width_of(tile++)) {
        const std::size_t count = std::min(width_of(tile), shelf.ids.size() - first);
        simd::mix_columns({shelf.tiles[tile].data(), width_of(tile)}, 0, simd::padded(count), local,
                          sums.data());
        for (std::size_t lane = 0; lane < count; ++lane) {
            if (sums[lane] > best.value) best = {shelf.ids[first + lane], sums[lane]};
        }
    }
    return best;
}

double PlanShelves::search_work(BeliefView belief) const {
    const auto plans = static_cast<double>(shelves_[problem_->block_of(belief.indices[0])].ids.size());
    return 80 + plans * (0.6 + 0.15 * static_cast<double>(belief.size()));
}

}  // namespace boundscope::goals
