#include "core/solvers/refine/point_table.hpp"

#include <numeric>

#include "core/solvers/refine/tuning.hpp"

namespace boundscope::refine {

namespace {

/// One state's values in all layers, side by side. The columns between repeat the last action.
std::vector<double> across_layers(std::span<const QTable> layers, Index state) {
    std::vector<double> values;
    for (const QTable& layer : layers) {
        while (values.size() % layer.table().width != 0) values.push_back(values.back());
        std::ranges::copy(layer[state], std::back_inserter(values));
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
    for (const Index state : states_) append(across_layers(unit_values, state), 1.0);
    for (const Index state : states_) {
        append(across_layers(floors, state), -1.0);
        tops_.push_back(std::max(proven_.best(state), 0.0));
        extents_.push_back(std::max(tops_.back(), -std::ranges::min(proven_[floor_row(state)])));
    }
    for (Index block = 0; block < blocks.block_count(); ++block)
        tiles_of_block_.emplace_back(blocks.block(block));
}

void PointTable::append(std::span<const double> values, double direction) {
    proven_.append(values);
    values_.append(values);
    for (Index action = 0; action < values.size(); ++action)
        values_.set(row_count() - 1, action, direction * blocks_.margin().above(direction * values[action]));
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
    tiles_of_block_[blocks_.block_of(belief)].append_belief(added_row(id), belief);
    return added_row(id);
}

void PointTable::lower(Index row, Index steps, std::span<const double> values) {
    for (Index i = 0; i < values.size(); ++i) lower(row, column(steps, i), values[i]);
}

void PointTable::refresh_offsets() {
    const double scale = 1.0 / blocks_.magnitude();
    std::vector<double> on_states(values_.table().width);
    for (Index block = 0; block < tiles_of_block_.size(); ++block) {
        const std::vector<Index>& rows = tiles_of_block_[block].ids();
        offsets_[block].resize(lane_count(block) * values_.action_count());
        for (std::size_t slot = 0; slot < rows.size(); ++slot) {
            if (!allows_overshoot_) simd::mix_rows(values_.table(), belief(rows[slot]), on_states.data());
            const double* base =
                allows_overshoot_ ? floor_values_[rows[slot] - added_row(0)].data() : on_states.data();
            for (Index action = 0; action < values_.action_count(); ++action)
                offsets_[block][action * lane_count(block) + slot] =
                    search_float((base[action] - values_[rows[slot]][action]) * scale);
        }
    }
}

}  // namespace boundscope::refine
