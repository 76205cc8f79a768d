#include "core/solvers/refine/point_table.hpp"

#include <numeric>

#include "core/solvers/refine/tuning.hpp"

namespace boundscope::refine {

namespace {

/// One state's values in all layers, side by side. The columns between repeat the last action.
std::span<const double> across_layers(std::span<const QTable> layers, Index state,
                                      std::vector<double>& values) {
    values.clear();
    for (const QTable& layer : layers) {
        while (values.size() % layer.table().width != 0) values.push_back(values.back());
        values.insert(values.end(), layer[state].begin(), layer[state].end());
    }
    return values;
}

}  // namespace

PointTable::PointTable(const BlockModel& blocks, std::span<const QTable> unit_values,
                       std::span<const QTable> floors)
    : blocks_(blocks),
      allows_overshoot_(blocks.extreme() <= blocks.magnitude() &&
                        blocks.objective().effective_steps() <= tuning.most_steps_for_overshoot),
      proven_(0, column(blocks.objective().steps_at_start(), action_count()), 0.0),
      values_(proven_),
      states_(blocks.model().state_count()),
      floor_values_(proven_),
      offsets_(blocks.block_count()) {
    std::iota(states_.begin(), states_.end(), Index{0});
    // Room that is not touched costs nothing, and a large table is then never moved.
    proven_.reserve(3 * states_.size());
    values_.reserve(3 * states_.size());
    std::vector<double> row;
    for (const Index state : states_) append(across_layers(unit_values, state, row), 1.0);
    for (const Index state : states_) {
        append(across_layers(floors, state, row), -1.0);
        tops_.push_back(std::max(proven_.best(state), 0.0));
        extents_.push_back(std::max(tops_.back(), -std::ranges::min(proven_[floor_row(state)])));
    }
    for (Index block = 0; block < blocks.block_count(); ++block)
        tiles_of_block_.emplace_back(blocks.block(block));
}

void PointTable::append(std::span<const double> values, double direction) {
    proven_.append(values);
    values_.append(values);
    for (double& value : values_.entries().last(values_.table().width))
        value = direction * blocks_.margin().above(direction * value);
}

BeliefView PointTable::belief(Index row) const {
    static constexpr double certain = 1.0;
    return is_added(row) ? beliefs_[row - added_row(0)] : BeliefView{{&states_[row], 1}, {&certain, 1}};
}

Index PointTable::add(BeliefView belief) {
    if (belief.size() == 1) return belief.indices[0];
    const auto [id, is_new] = beliefs_.insert(belief);
    if (!is_new) return added_row(id);

    std::vector<double> values = values_.mixed(belief);
    for (double& value : values) value += blocks_.margin().underflow();
    append(values, 1.0);
    SparseVector on_floors = Belief::copy_of(belief);
    for (Index& state : on_floors.indices) state = floor_row(state);
    floor_values_.append(values_.mixed(on_floors));
    SearchTiles& tiles = tiles_of_block_[blocks_.block_of(belief)];
    slots_.push_back(static_cast<Index>(tiles.append_belief(added_row(id), belief)));
    offsets_[blocks_.block_of(belief)].resize(tiles.tile_count() * simd::tile_lanes * values_.action_count());
    is_stale_.push_back(0);
    mark_stale(id);
    return added_row(id);
}

void PointTable::lower(Index row, Index steps, std::span<const double> values) {
    for (Index i = 0; i < values.size(); ++i) lower(row, column(steps, i), values[i]);
}

void PointTable::refresh_offsets() {
    const double scale = 1.0 / blocks_.magnitude();
    std::vector<double> on_states(values_.table().width);
    // Without overshoot they follow the states' values too.
    for (Index id = 0; !allows_overshoot_ && id < added_count(); ++id) mark_stale(id);
    for (const Index id : stale_) {
        is_stale_[id] = 0;
        if (!allows_overshoot_) simd::mix_rows(values_.table(), beliefs_[id], on_states.data());
        const double* base = allows_overshoot_ ? floor_values_[id].data() : on_states.data();
        const std::size_t lane = slots_[id] % simd::tile_lanes;
        float* offsets = offsets_[blocks_.block_of(beliefs_[id])].data() +
                         (slots_[id] - lane) * values_.action_count() + lane;
        for (Index column = 0; column < values_.action_count(); ++column)
            offsets[column * simd::tile_lanes] =
                search_float((base[column] - values_[added_row(id)][column]) * scale);
    }
    stale_.clear();
}

}  // namespace boundscope::refine
