#include "core/goals/lower/plan_pool.hpp"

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

/// First the states with a promise, then its sum.
std::pair<std::size_t, double> general_score_of(const Plan& plan) {
    std::pair<std::size_t, double> score;
    for (const double value : *plan.values) {
        if (value > -infinite) score = {score.first + 1, score.second + value};
    }
    return score;
}

}  // namespace

PlanPool::PlanPool(const GoalModel& problem)
    : problem_(problem), floor_(problem.objective().least_possible()), shelves_(problem.block_count()) {}

Index PlanPool::reserve() {
    if (free_.empty()) {
        plans_.emplace_back();
        holds_.push_back(0);
        slots_.push_back(no_index);
        return static_cast<Index>(plans_.size() - 1);
    }
    const Index id = free_.back();
    free_.pop_back();
    return id;
}

void PlanPool::set(Index id, Plan plan) {
    Shelf& shelf = shelves_[plan.support];
    const auto score = general_score_of(plan);
    plans_[id] = std::move(plan);
    if (shelf.general != no_index && score <= shelf.general_score) return;
    shelf.general_score = score;
    hold(id);
    release(std::exchange(shelf.general, id));
}

void PlanPool::write_lane(Shelf& shelf, std::size_t slot) {
    const auto [tile, lane] = tile_and_lane(slot);
    const std::vector<double>& values = *plans_[shelf.ids[slot]].values;
    if (tile == shelf.tiles.size()) shelf.tiles.emplace_back(values.size() * width_of(tile), 0.0);
    for (std::size_t state = 0; state < values.size(); ++state)
        shelf.tiles[tile][state * width_of(tile) + lane] = values[state];
    slots_[shelf.ids[slot]] = static_cast<Index>(slot);
}

void PlanPool::hold(Index id) {
    if (id == no_index || holds_[id]++ > 0) return;
    Shelf& shelf = shelves_[plans_[id].support];
    shelf.ids.push_back(id);
    write_lane(shelf, shelf.ids.size() - 1);
}

void PlanPool::release(Index id) {
    if (id == no_index || --holds_[id] > 0) return;
    Shelf& shelf = shelves_[plans_[id].support];
    const Index last = shelf.ids.back();
    shelf.ids.pop_back();
    if (last == id) return;
    shelf.ids[slots_[id]] = last;
    write_lane(shelf, slots_[id]);
}

Match PlanPool::best(BeliefView belief) const {
    thread_local std::vector<Index> places;
    const Shelf& shelf = shelves_[problem_.block_of(belief.indices[0])];
    const BeliefView local = problem_.local(belief, places);
    Match best{no_index, floor_};
    alignas(64) std::array<double, widest_tile> sums{};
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

double PlanPool::search_work(BeliefView belief) const {
    const auto plans = static_cast<double>(shelves_[problem_.block_of(belief.indices[0])].ids.size());
    return 60 + plans * (0.5 + 0.12 * static_cast<double>(belief.size()));
}

std::vector<Index> PlanPool::reached_from(std::span<const Index> roots) const {
    std::vector<bool> is_reached(plans_.size(), false);
    std::vector<Index> reached;
    const auto reach = [&](Index id) {
        if (id == no_index || is_reached[id]) return;
        is_reached[id] = true;
        reached.push_back(id);
    };
    std::ranges::for_each(roots, reach);
    for (std::size_t i = 0; i < reached.size(); ++i) {  // NOLINT(modernize-loop-convert): the list grows
        for (const proof::Link& link : plans_[reached[i]].successors) reach(link.target);
    }
    return reached;
}

void PlanPool::collect() {
    std::vector<Index> held;
    for (const Shelf& shelf : shelves_) held.insert(held.end(), shelf.ids.begin(), shelf.ids.end());
    std::vector<bool> is_kept(plans_.size(), false);
    for (const Index id : reached_from(held)) is_kept[id] = true;
    free_.clear();
    for (auto id = static_cast<Index>(plans_.size()); id-- > 0;) {
        if (is_kept[id]) continue;
        plans_[id] = {};
        free_.push_back(id);
    }
}

}  // namespace boundscope::goals
