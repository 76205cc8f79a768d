#include "core/solvers/refine/point_table.hpp"

#include <numeric>

namespace boundscope::refine {

PointTable::PointTable(const BlockModel& blocks, QTable unit_values, const QTable& floors)
    : blocks_(blocks),
      values_(std::move(unit_values)),
      states_(blocks.model().state_count()),
      floor_values_(0, floors.action_count(), 0.0),
      offsets_(blocks.block_count()) {
    std::iota(states_.begin(), states_.end(), Index{0});
    for (const Index state : states_) values_.append(floors[state]);
    for (Index block = 0; block < blocks.block_count(); ++block) shelves_.emplace_back(blocks.block(block));
}

BeliefView PointTable::belief(Index row) const {
    static constexpr double certain = 1.0;
    return is_added(row) ? beliefs_[row - 2 * state_count()] : BeliefView{{&states_[row], 1}, {&certain, 1}};
}

Index PointTable::add(BeliefView belief, std::span<const double> values) {
    Index row = belief.indices[0];
    if (belief.size() > 1) {
        const auto [id, is_new] = beliefs_.insert(belief);
        row = 2 * state_count() + id;
        if (is_new) {
            values_.append(values_.mixed(belief));
            SparseVector on_floors = Belief::copy_of(belief);
            for (Index& state : on_floors.indices) state = floor_row(state);
            floor_values_.append(values_.mixed(on_floors));
            shelves_[blocks_.block_of(belief)].append_belief(row, belief);
        }
    }
    for (Index action = 0; action < values.size(); ++action) lower(row, action, values[action]);
    return row;
}

void PointTable::refresh_offsets() {
    const double scale = 1.0 / blocks_.magnitude();
    for (Index block = 0; block < shelves_.size(); ++block) {
        const std::vector<Index>& rows = shelves_[block].ids();
        offsets_[block].resize(lane_count(block) * values_.action_count());
        for (std::size_t slot = 0; slot < rows.size(); ++slot) {
            const std::span<const double> floors = floor_values_[rows[slot] - 2 * state_count()];
            for (Index action = 0; action < floors.size(); ++action) {
                offsets_[block][action * lane_count(block) + slot] =
                    static_cast<float>((floors[action] - values_[rows[slot]][action]) * scale);
            }
        }
    }
}

}  // namespace boundscope::refine
