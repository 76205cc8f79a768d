#pragma once

#include "core/bounds/q_table.hpp"
#include "core/model/belief_set.hpp"
#include "core/solvers/shelf.hpp"

namespace boundscope::refine {

/// The beliefs at which Refine holds Q, and those values.
///
/// The table's rows are the unit beliefs, then the floors, then the other points. A state's floor is the
/// least that any policy earns there, so a mixture may overshoot a state and take the floor back off: for the
/// best alpha vector at c, alpha . c = the sum of w_j alpha . p_j + alpha . rest, where a negative rest is
/// worth at most rest x floor.
class PointTable {
public:
    PointTable(const BlockModel& blocks, QTable unit_values, const QTable& floors);

    const BlockModel& blocks() const { return blocks_; }
    const QTable& values() const { return values_; }
    Index row_count() const { return static_cast<Index>(values_.row_count()); }
    Index state_count() const { return static_cast<Index>(states_.size()); }
    Index floor_row(Index state) const { return state_count() + state; }
    bool is_floor(Index row) const { return row >= state_count() && !is_added(row); }
    /// Whether the row is a point other than a unit belief.
    bool is_added(Index row) const { return row >= 2 * state_count(); }
    Index added_count() const { return beliefs_.size(); }
    BeliefView belief(Index row) const;

    /// Returns the belief's row, whose values are now at most those given.
    Index add(BeliefView belief, std::span<const double> values);
    void lower(Index row, Index action, double value) {
        if (value < values_[row][action]) values_.set(row, action, value);
    }

    const Shelf& shelf(Index block) const { return shelves_[block]; }
    /// Per slot of the shelf, p . floors - Q(p), scaled like a shelved vector, as of the last
    /// refresh_offsets.
    const float* offsets(Index block, Index action) const {
        return offsets_[block].data() + action * lane_count(block);
    }
    void refresh_offsets();

private:
    std::size_t lane_count(Index block) const { return shelves_[block].tile_count() * simd::tile_lanes; }

    const BlockModel& blocks_;
    QTable values_;
    std::vector<Index> states_;
    BeliefSet beliefs_;
    /// Per added point, p . floors.
    QTable floor_values_;
    std::vector<Shelf> shelves_;
    std::vector<AlignedVector<float>> offsets_;
};

/// A posterior written as rows of the table. Entries too light to matter are folded into a constant.
struct Mixture {
    /// The next action that it was chosen for. It bounds all of them.
    Index action = 0;
    /// Points come first.
    SparseVector weights;
    Index point_count = 0;
    std::vector<double> folded;
};

}  // namespace boundscope::refine
