#include "core/solvers/refine/interpolator.hpp"

#include <array>
#include <cmath>

namespace boundscope::refine {
namespace {

constexpr std::size_t most_new_columns = 32;

}  // namespace

Interpolator::Interpolator(const PointTable& points, LpEngine engine, Budget* budget)
    : points_(points),
      lp_(engine, budget),
      rows_by_state_(points.state_count(), no_index),
      rest_(points.state_count(), 0.0) {}

Mixture Interpolator::solve(BeliefView posterior, Index action, std::span<const Mixture> earlier,
                            double resolution, Index excluded) {
    action_ = action;
    excluded_ = excluded;
    choose_rows(posterior, resolution);
    column_points_.clear();
    columns_.clear();
    gains_.clear();
    weights_.clear();
    prices_.assign(row_states_.size(), 0.0);
    for (const Mixture& mixture : earlier) {
        for (Index i = 0; i < mixture.point_count; ++i) {
            if (!add_column(mixture.weights.indices[i]) || &mixture != earlier.data()) continue;
            weights_.push_back(static_cast<Index>(gains_.size() - 1), mixture.weights.values[i]);
        }
    }
    if (!gains_.empty()) solve_program();

    const Index block = points_.blocks().block_of(posterior);
    const std::size_t wanted = std::min<std::size_t>(6 + row_states_.size() / 5, most_new_columns);
    const int passes = gains_.empty() ? 2 : 1;
    for (int pass = 0; pass < passes; ++pass) {
        price(points_.shelf(block), points_.offsets(block, action), wanted);
        bool has_grown = false;
        for (const auto& [score, point] : best_priced_) has_grown = add_column(point) || has_grown;
        if (!has_grown) break;
        solve_program();
    }
    for (const Index state : row_states_) rows_by_state_[state] = no_index;
    SparseVector weights = weights_;
    for (Index& column : weights.indices) column = column_points_[column];
    return complete(posterior, action, std::move(weights), resolution);
}

/// A light state gets no row, as if the posterior lacked it.
void Interpolator::choose_rows(BeliefView posterior, double resolution) {
    const double light = std::min(3e-4, 0.1 * resolution) * std::ranges::max(posterior.values);
    const Index first = points_.blocks().block(points_.blocks().block_of(posterior)).first;
    const double softness = 0.05 / static_cast<double>(posterior.size());
    row_states_.clear();
    capacities_.clear();
    penalties_.clear();
    inverses_.clear();
    for (std::size_t i = 0; i < posterior.size(); ++i) {
        if (posterior.values[i] < light) continue;
        const Index state = posterior.indices[i];
        rows_by_state_[state] = static_cast<Index>(row_states_.size());
        row_states_.push_back(state);
        capacities_.push_back(posterior.values[i]);
        penalties_.push_back(std::max(
            points_.values()[state][action_] - points_.values()[points_.floor_row(state)][action_], 0.0));
        inverses_.push_back(state - first, 1.0 / (posterior.values[i] + softness));
    }
}

bool Interpolator::add_column(Index point) {
    if (point == excluded_ || std::ranges::find(column_points_, point) != column_points_.end()) return false;
    const BeliefView belief = points_.belief(point);
    const QTable& values = points_.values();
    const std::size_t entries_before = columns_.entry_count();
    double gain = -values[point][action_];
    for (std::size_t i = 0; i < belief.size(); ++i) {
        const Index state = belief.indices[i];
        const Index row = rows_by_state_[state];
        gain += belief.values[i] * values[row == no_index ? points_.floor_row(state) : state][action_];
        if (row != no_index) columns_.push_back(row, belief.values[i]);
    }
    work_ += 3.0 * static_cast<double>(belief.size());
    if (columns_.entry_count() == entries_before) return false;
    columns_.end_row();
    column_points_.push_back(point);
    gains_.push_back(gain);
    return true;
}

void Interpolator::solve_program() {
    lp_.load(columns_, row_states_.size());
    const PackingSolution& solution = lp_.solve({&columns_, capacities_, gains_, penalties_, weights_});
    weights_ = solution.weights;
    prices_ = solution.prices;
    const auto rows = static_cast<double>(row_states_.size());
    const auto size = static_cast<double>(weights_.size());
    work_ += 500 + static_cast<double>(columns_.entry_count()) +
             2.0 * (size + 1) * (150 + 4 * rows + 0.3 * size * (size + rows));
}

/// Ranks the points by their gain at the current prices, times the weight that they could take alone.
void Interpolator::price(const Shelf& shelf, const float* offsets, std::size_t wanted) {
    const double scale = 1.0 / points_.blocks().magnitude();
    unpaid_.clear();
    for (std::size_t row = 0; row < row_states_.size(); ++row) {
        if (penalties_[row] > prices_[row])
            unpaid_.push_back(inverses_.states[row], (penalties_[row] - prices_[row]) * scale);
    }
    best_priced_.clear();
    std::array<float, simd::tile_lanes> gains{};
    std::array<float, simd::tile_lanes> scores{};
    float threshold = 0.0F;
    for (std::size_t tile = shelf.tile_count(); tile-- > 0;) {
        const std::size_t first = tile * simd::tile_lanes;
        std::uint64_t lanes =
            shelf.lanes_from(tile, 0) &
            simd::sums_above(shelf.tile(tile), unpaid_.query(), offsets + first, 1e-8F, gains.data());
        if (lanes != 0)
            lanes = simd::ratios_above(shelf.tile(tile), inverses_.query(), gains.data(), lanes, threshold,
                                       scores.data());
        for_each_lane(lanes, [&](std::size_t lane) {
            best_priced_.emplace_back(scores[lane], shelf.ids()[first + lane]);
        });
        if (best_priced_.size() < (tile == 0 ? wanted + 1 : 2 * wanted)) continue;
        std::ranges::nth_element(best_priced_, best_priced_.begin() + static_cast<std::ptrdiff_t>(wanted),
                                 std::greater());
        threshold = best_priced_[wanted].first;
        best_priced_.resize(wanted);
    }
    work_ += static_cast<double>(shelf.tile_count() * (30 + 3 * row_states_.size()));
}

Mixture Interpolator::complete(BeliefView posterior, Index action, SparseVector weights, double resolution) {
    const auto point_count = static_cast<Index>(weights.size());
    for (std::size_t i = 0; i < posterior.size(); ++i) rest_[posterior.indices[i]] = posterior.values[i];
    Index first = posterior.indices.front();
    Index last = posterior.indices.back();
    for (Index j = 0; j < point_count; ++j) {
        const BeliefView point = points_.belief(weights.indices[j]);
        for (std::size_t i = 0; i < point.size(); ++i)
            rest_[point.indices[i]] -= weights.values[j] * point.values[i];
        first = std::min(first, point.indices.front());
        last = std::max(last, point.indices.back());
    }
    const double light = std::min(2e-3, resolution);
    SparseVector folded;
    for (Index state = first; state <= last; ++state) {
        const double rest = std::exchange(rest_[state], 0.0);
        if (rest == 0.0) continue;
        (std::abs(rest) < light ? folded : weights)
            .push_back(rest > 0.0 ? state : points_.floor_row(state), rest);
    }
    return {action, std::move(weights), point_count, points_.values().mixed(folded)};
}

}  // namespace boundscope::refine
