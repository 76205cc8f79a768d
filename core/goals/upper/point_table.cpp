#include "core/goals/upper/point_table.hpp"

#include <array>

#include "core/support/parallel.hpp"

namespace boundscope::goals {

PointTable::PointTable(GoalModelPtr problem)
    : problem_(std::move(problem)),
      state_count_(problem_->model().state_count()),
      action_count_(problem_->model().action_count()),
      tops_(state_count_),
      shelf_numbers_(problem_->block_count(), no_index) {
    const Objective& objective = problem_->objective();
    const bool only_loses = objective.value_of_missing() < 0.0 && problem_->model().max_reward() <= 0.0;
    for (Index state = 0; state < state_count_; ++state) {
        append({{&state, 1}, std::array{1.0}});
        for (Index action = 0; action < action_count_; ++action) {
            if (objective.has_ended(state)) {
                is_open_[place(state, action)] = false;
                lower(place(state, action), objective.terminal(state));
            } else if (objective.value_of_missing() == infinite && problem_->block_of(state) == no_index) {
                // Nothing has shown that every policy arrives from a state that cannot be reached.
                is_open_[place(state, action)] = false;
            } else if (is_open(state, action)) {
                lower(place(state, action), only_loses ? 0.0 : objective.most_possible());
            }
        }
        refresh(state);
    }
}

void PointTable::append(BeliefView belief) {
    thread_local std::vector<Index> open;
    problem_->open().list(belief.indices, open);
    const Index row = row_count();
    // In this order, running out of memory leaves no row without values.
    values_.resize(place(row + 1, 0), infinite);
    is_open_.resize(values_.size(), false);
    beliefs_.append_row(belief);
    for (const Index action : open) is_open_[place(row, action)] = true;
}

Index PointTable::add(BeliefView point) {
    const Index row = row_count();
    append(point);
    for (Index action = 0; action < action_count_; ++action) {
        if (!is_open(row, action)) continue;
        lower(place(row, action),
              std::min(off_zero_above(mixed(point, action)), problem_->objective().most_possible()));
    }

    const Index block = problem_->block_of(point.indices[0]);
    if (shelf_numbers_[block] == no_index) {
        shelf_numbers_[block] = static_cast<Index>(shelves_.size());
        shelves_.push_back({SearchTiles({0, static_cast<Index>(problem_->block(block).size())}),
                            std::vector<std::vector<float>>(action_count_ + 2)});
    }
    Shelf& shelf = shelves_[shelf_numbers_[block]];
    std::vector<Index> places;
    slots_.push_back(static_cast<Index>(shelf.tiles.append_belief(row, problem_->local(point, places))));
    for (std::vector<float>& column : shelf.gains)
        column.resize(shelf.tiles.tile_count() * simd::tile_lanes, 0.0F);
    for (const Index aim : {most_entropy, most_weight})
        shelf.gains[column_of(aim)][slots_.back()] = search_float(gain(row, aim));
    return row;
}

double PointTable::mixed(SparseView weights, Index action) const {
    const double share = problem_->share();
    double total = 0.0;
    for (std::size_t k = 0; k < weights.size(); ++k) {
        const double value = values_[place(weights.indices[k], action)];
        total += weights.values[k] * (value + share * std::abs(value));
    }
    return total;
}

double PointTable::doubt(BeliefView belief) const {
    return belief.size() == 1 ? 0.0 : problem_->share() * belief.dot(tops_);
}

void PointTable::refresh() {
    double largest = 0.0;
    for (Index state = 0; state < state_count_; ++state) {
        refresh(state);
        double best = -infinite;
        for (Index action = 0; action < action_count_; ++action) {
            if (is_open(state, action)) best = std::max(best, value(state, action));
        }
        if (problem_->block_of(state) != no_index && std::isfinite(unless_hopeless(best)))
            largest = std::max(largest, std::abs(best));
    }
    magnitude_ = largest > 0.0 ? largest : 1.0;
    parallel_ranges(point_count(), 256, [&](std::size_t begin, std::size_t end) {
        for (; begin < end; ++begin) refresh(state_count_ + static_cast<Index>(begin));
    });
}

void PointTable::refresh(Index row) {
    if (row < state_count_) {
        tops_[row] = 0.0;
        for (Index action = 0; action < action_count_; ++action) {
            if (is_open(row, action)) tops_[row] = std::max(tops_[row], value(row, action));
        }
        return;
    }
    for (Index action = 0; action < action_count_; ++action) {
        if (is_open(row, action)) refresh_gain(place(row, action));
    }
}

void PointTable::refresh_gain(std::size_t place) {
    const auto row = static_cast<Index>(place / action_count_);
    const auto action = static_cast<Index>(place % action_count_);
    if (row < state_count_) return;
    Shelf& shelf = shelves_[shelf_numbers_[problem_->block_of(belief(row).indices[0])]];
    shelf.gains[action][slots_[row - state_count_]] = search_float(gain(row, action) / magnitude_);
}

double PointTable::gain(Index row, Index aim) const {
    const BeliefView point = belief(row);
    if (aim >= action_count_) return aim == most_entropy ? entropy(point) : 1.0;
    double total = -value(row, aim);
    for (std::size_t i = 0; i < point.size(); ++i) total += point.values[i] * value(point.indices[i], aim);
    return std::isfinite(total) ? total : 0.0;
}

const SearchTiles* PointTable::tiles(Index block) const {
    return shelf_numbers_[block] == no_index ? nullptr : &shelves_[shelf_numbers_[block]].tiles;
}

const float* PointTable::gains(Index block, Index aim) const {
    return shelves_[shelf_numbers_[block]].gains[column_of(aim)].data();
}

}  // namespace boundscope::goals
