#pragma once

#include "core/goals/goal_model.hpp"
#include "core/solvers/search_tiles.hpp"

namespace boundscope::goals {

/// What a mixture is chosen for: the least value of an action, or one of these.
inline constexpr Index most_entropy = no_index;
inline constexpr Index most_weight = no_index - 1;

/// Upper bounds Q(row, action), for the states and then for belief points. A closed action's is infinite.
class PointTable {
public:
    /// With the least bound that takes no work.
    explicit PointTable(GoalModelPtr problem);

    const GoalModel& problem() const { return *problem_; }
    Index state_count() const { return state_count_; }
    Index action_count() const { return action_count_; }
    Index row_count() const { return static_cast<Index>(beliefs_.row_count()); }
    Index point_count() const { return row_count() - state_count_; }
    /// Valid until a point is added.
    BeliefView belief(Index row) const { return beliefs_[row]; }
    bool is_open(Index row, Index action) const { return is_open_[place(row, action)]; }

    std::size_t place(Index row, Index action) const { return std::size_t{row} * action_count_ + action; }
    double value(Index row, Index action) const { return values_[place(row, action)]; }
    const std::vector<double>& values() const { return values_; }
    void lower(std::size_t place, double value) { values_[place] = std::min(values_[place], value); }

    /// It must lie in a block. It starts with the values of its states.
    Index add(BeliefView point);

    /// The sum of weight x Q(row, action), padded.
    double mixed(SparseView weights, Index action) const;
    /// What rounding a belief may cost, since a share of it can end up on its states.
    double doubt(BeliefView belief) const;

    /// Brings what searches and `doubt` read up to date with the values. Until then they are only looser.
    void refresh();
    void refresh(Index row);
    void refresh_gain(std::size_t place);

    /// What a point saves over its states.
    double gain(Index row, Index aim) const;
    /// The points of a block, or null; and their gains as floats, in units of `magnitude`.
    const SearchTiles* tiles(Index block) const;
    const float* gains(Index block, Index aim) const;
    /// Of the states' values that are neither infinite nor hopeless.
    double magnitude() const { return magnitude_; }

private:
    struct Shelf {
        SearchTiles tiles;
        /// For each action, and then for the two other aims.
        std::vector<std::vector<float>> gains;
    };
    Index column_of(Index aim) const { return aim < action_count_ ? aim : action_count_ + (no_index - aim); }
    void append(BeliefView belief);

    GoalModelPtr problem_;
    Index state_count_;
    Index action_count_;
    SparseRows beliefs_;
    std::vector<double> values_;
    std::vector<bool> is_open_;
    /// By state: its largest value, or 0.
    std::vector<double> tops_;
    /// By block.
    std::vector<Index> shelf_numbers_;
    std::vector<Shelf> shelves_;
    /// By point.
    std::vector<Index> slots_;
    double magnitude_ = 1.0;
};

}  // namespace boundscope::goals
