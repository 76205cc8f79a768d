#pragma once

#include "core/bounds/q_table.hpp"
#include "core/model/belief_set.hpp"
#include "core/solvers/search_tiles.hpp"
#include "core/solvers/solver.hpp"

namespace boundscope::refine {

/// The beliefs at which Refine holds Q, and those values.
///
/// Its columns are the actions, and with a horizon those for each number of steps to go. Its rows are the
/// unit beliefs, then the floors, then the other points. A state's floor is the least that any policy earns
/// there, so a mixture may overshoot a state and take the floor back off: for the best alpha vector at c,
/// alpha . c = the sum of w_j alpha . p_j + alpha . rest, where a negative rest is worth at most rest x
/// floor.
class PointTable {
public:
    PointTable(const BlockModel& blocks, std::span<const QTable> unit_values, std::span<const QTable> floors);

    const BlockModel& blocks() const { return blocks_; }
    /// Bounds for exactly the rows' beliefs, as a proof states them.
    const QTable& proven() const { return proven_; }
    /// The same with the margin, upward and for floors downward, so that mixtures of them are bounds too.
    const QTable& values() const { return values_; }

    Index action_count() const { return blocks_.model().action_count(); }
    /// Each layer begins where vector instructions can.
    Index layer_width() const { return static_cast<Index>(simd::padded(action_count())); }
    Index column(Index steps, Index action) const { return steps * layer_width() + action; }
    std::span<const double> proven(Index row, Index steps) const {
        return proven_[row].subspan(column(steps, 0), action_count());
    }
    UnitValues unit_values() const {
        return [this](Index state, Index steps) { return proven(state, steps); };
    }

    Index row_count() const { return static_cast<Index>(values_.row_count()); }
    Index state_count() const { return static_cast<Index>(states_.size()); }
    Index floor_row(Index state) const { return state_count() + state; }
    Index added_row(Index id) const { return 2 * state_count() + id; }
    bool is_floor(Index row) const { return row >= state_count() && !is_added(row); }
    /// Whether the row is a point other than a unit belief.
    bool is_added(Index row) const { return row >= added_row(0); }
    Index added_count() const { return beliefs_.size(); }
    BeliefView belief(Index row) const;

    /// Where floors are far below the values, as with penalties, no overshoot pays, and none is tried.
    bool allows_overshoot() const { return allows_overshoot_; }
    /// Per state, the most that its values will ever be, if that is positive, and the most that they or its
    /// floors are in size.
    std::span<const double> tops() const { return tops_; }
    std::span<const double> extents() const { return extents_; }

    /// Returns the belief's row. A new one starts with the values of its unit beliefs.
    Index add(BeliefView belief);
    void lower(Index row, Index column, double value) {
        if (value >= proven_[row][column]) return;
        proven_.set(row, column, value);
        values_.set(row, column, blocks_.margin().above(value));
        if (is_added(row))
            mark_stale(row - added_row(0));
        else
            ++state_changes_;
    }
    /// How often a unit belief has been lowered.
    std::uint64_t state_changes() const { return state_changes_; }
    /// From the first column of these steps on.
    void lower(Index row, Index steps, std::span<const double> values);

    const SearchTiles& tiles(Index block) const { return tiles_of_block_[block]; }
    /// Per lane of a tile, p . floors - Q(p), or without overshoot p . Q(states) - Q(p). They are scaled
    /// like a plan's floats, and as of the last refresh_offsets.
    const float* offsets(Index block, std::size_t tile, Index column) const {
        return offsets_[block].data() + (tile * values_.action_count() + column) * simd::tile_lanes;
    }
    void refresh_offsets();

private:
    void mark_stale(Index id) {
        if (std::exchange(is_stale_[id], 1) == 0) stale_.push_back(id);
    }
    void append(std::span<const double> values, double direction);

    const BlockModel& blocks_;
    bool allows_overshoot_;
    QTable proven_;
    QTable values_;
    std::vector<Index> states_;
    std::vector<double> tops_;
    std::vector<double> extents_;
    BeliefSet beliefs_;
    /// Per added point, p . floors.
    QTable floor_values_;
    std::vector<SearchTiles> tiles_of_block_;
    std::vector<AlignedVector<float>> offsets_;
    /// Per added point: its slot in the tiles, and whether it has fallen since its offsets were written.
    std::vector<Index> slots_;
    std::vector<std::uint8_t> is_stale_;
    std::vector<Index> stale_;
    std::uint64_t state_changes_ = 0;
};

/// A posterior written as rows of the table. It bounds every column.
struct Mixture {
    /// Points come first.
    SparseVector weights;
    Index point_count = 0;
    /// With a horizon, whether the last sweep needed it.
    bool is_used = true;
    /// What rounding may have left over, and entries too light to matter: charged alike in all columns, or
    /// valued once for each, where there are few.
    double constant = 0.0;
    std::vector<double> folded;
    /// With a horizon, a bit for each of the first 64 layers in which others have made it needless.
    std::uint64_t idle_layers = 0;

    SparseView on_points() const {
        return {std::span(weights.indices).first(point_count), std::span(weights.values).first(point_count)};
    }
    SparseView on_states() const {
        return {std::span(weights.indices).subspan(point_count),
                std::span(weights.values).subspan(point_count)};
    }
    /// Its bound for each column, into a row of the table's width.
    void evaluate(const QTable& values, double* out) const {
        simd::mix_rows(values.table(), weights, out);
        for (std::size_t i = 0; i < values.action_count(); ++i)
            out[i] += folded.empty() ? constant : folded[i];
    }
};

}  // namespace boundscope::refine
