#include "core/solvers/refine/interpolator.hpp"

#include <array>
#include <cmath>

#include "core/solvers/refine/tuning.hpp"

namespace boundscope::refine {

Interpolator::Interpolator(const PointTable& points, LpEngine engine, Budget* budget)
    : points_(points),
      lp_(engine, budget),
      program_(points.state_count()),
      rest_(points.state_count(), 0.0),
      masses_(rest_) {}

Mixture Interpolator::solve(BeliefView posterior, Index column, std::span<const Mixture> earlier,
                            double resolution, Index excluded) {
    column_ = column;
    excluded_ = excluded;
    choose_rows(posterior, resolution);
    gains_.clear();
    weights_.clear();
    prices_.assign(capacities_.size(), 0.0);
    for (const Mixture& mixture : earlier) {
        for (Index i = 0; i < mixture.point_count; ++i) {
            if (!add_column(mixture.weights.indices[i]) || &mixture != earlier.data()) continue;
            weights_.push_back(static_cast<Index>(gains_.size() - 1), mixture.weights.values[i]);
        }
    }
    if (!gains_.empty()) solve_program();

    const Index block = points_.blocks().block_of(posterior);
    const std::size_t wanted =
        std::min(tuning.least_new_columns + capacities_.size() / tuning.states_per_new_column,
                 tuning.most_new_columns);
    const int passes = gains_.empty() ? 2 : 1;
    for (int pass = 0; pass < passes; ++pass) {
        price(block, wanted);
        bool has_grown = false;
        for (const auto& [score, point] : best_priced_) has_grown = add_column(point) || has_grown;
        if (!has_grown) break;
        solve_program();
    }
    work_ += static_cast<double>(400 + 25 * posterior.size());
    SparseVector weights = weights_;
    for (Index& place : weights.indices) place = program_.ids()[place];
    return complete(posterior, std::move(weights), resolution);
}

/// A light state gets no row, as if the posterior lacked it.
void Interpolator::choose_rows(BeliefView posterior, double resolution) {
    const bool is_soft = points_.allows_overshoot();
    const double light_share =
        is_soft ? std::min(tuning.heaviest_light_state, tuning.light_state_share_of_gap * resolution) : 0.0;
    const double light = light_share * std::ranges::max(posterior.values);
    const double softness = is_soft ? tuning.ranking_softness / static_cast<double>(posterior.size()) : 0.0;
    const SearchTiles& tiles = points_.tiles(points_.blocks().block_of(posterior));
    heavy_states_.clear();
    capacities_.clear();
    penalties_.clear();
    inverses_.clear();
    for (std::size_t i = 0; i < posterior.size(); ++i) {
        if (posterior.values[i] < light) continue;
        const Index state = posterior.indices[i];
        heavy_states_.push_back(state);
        capacities_.push_back(posterior.values[i]);
        inverses_.push_back(state - tiles.block().first, 1.0 / (posterior.values[i] + softness));
        if (!is_soft) continue;
        penalties_.push_back(std::max(
            points_.values()[state][column_] - points_.values()[points_.floor_row(state)][column_], 0.0));
    }
    program_.set_states(heavy_states_);
    if (!is_soft) tiles.mark_outside(posterior, outside_);
}

bool Interpolator::add_column(Index point) {
    if (point == excluded_ || std::ranges::find(program_.ids(), point) != program_.ids().end()) return false;
    const BeliefView belief = points_.belief(point);
    const QTable& values = points_.values();
    double gain = -values[point][column_];
    for (std::size_t i = 0; i < belief.size(); ++i) {
        const Index state = belief.indices[i];
        gain += belief.values[i] *
                values[program_.rows()[state] == no_index ? points_.floor_row(state) : state][column_];
    }
    work_ += 3.0 * static_cast<double>(belief.size());
    if (!program_.add(point, belief)) return false;
    gains_.push_back(gain);
    return true;
}

void Interpolator::solve_program() {
    lp_.load(program_.columns(), capacities_.size());
    const PackingSolution& solution =
        lp_.solve({&program_.columns(), capacities_, gains_, penalties_, weights_});
    weights_ = solution.weights;
    prices_ = solution.prices;
    const auto rows = static_cast<double>(capacities_.size());
    const auto size = static_cast<double>(weights_.size());
    work_ += 500 + static_cast<double>(program_.columns().entry_count()) +
             std::round(2.0 * (size + 1) * (150 + 4 * rows + 0.3 * size * (size + rows)));
}

/// Ranks the points by their gain at the current prices, times the weight that they could take alone.
void Interpolator::price(Index block, std::size_t wanted) {
    const SearchTiles& tiles = points_.tiles(block);
    const bool is_soft = points_.allows_overshoot();
    const double scale = 1.0 / points_.blocks().magnitude();
    // With floors in the sums, a smaller gain is lost in the floats' rounding.
    const float least_gain = is_soft ? 1e-8F : 0.0F;
    unpaid_.clear();
    for (std::size_t row = 0; row < capacities_.size(); ++row) {
        const double unpaid = is_soft ? std::max(penalties_[row] - prices_[row], 0.0) : -prices_[row];
        if (unpaid != 0.0) unpaid_.push_back(inverses_.states[row], unpaid * scale);
    }

    best_priced_.clear();
    std::array<float, simd::tile_lanes> gains{};
    std::array<float, simd::tile_lanes> scores{};
    float threshold = 0.0F;
    // In a large table it looks at the newest tiles, and at others by turns.
    const std::size_t first_recent =
        tiles.tile_count() - std::min(tiles.tile_count(), tuning.recent_priced_tiles);
    const std::size_t stride = 1 + first_recent / tuning.older_priced_tiles;
    const std::size_t turn =
        (fold_hash(std::bit_cast<std::uint64_t>(capacities_[0]), points_.row_count() + gains_.size()) >>
         32U) %
        stride;
    std::size_t priced = 0;
    for (std::size_t tile = tiles.tile_count(); tile-- > 0;) {
        if (tile < first_recent && tile % stride != turn) continue;
        ++priced;
        const std::size_t first = tile * simd::tile_lanes;
        std::uint64_t lanes = tiles.lanes_from(tile, 0);
        if (!is_soft) lanes &= tiles.lanes_inside(tile, outside_);
        if (lanes != 0)
            lanes = simd::sums_above(tiles.tile(tile), unpaid_.query(), points_.offsets(block, tile, column_),
                                     lanes, least_gain, gains.data());
        if (lanes != 0)
            lanes = simd::ratios_above(tiles.tile(tile), inverses_.query(), gains.data(), lanes, threshold,
                                       scores.data());
        for_each_lane(lanes, [&](std::size_t lane) {
            best_priced_.emplace_back(scores[lane], tiles.ids()[first + lane]);
        });
        if (best_priced_.size() >= 2 * wanted) threshold = keep_best_priced(wanted);
    }
    if (best_priced_.size() > wanted) keep_best_priced(wanted);
    work_ += static_cast<double>(priced * (30 + 3 * capacities_.size()));
}

float Interpolator::keep_best_priced(std::size_t count) {
    std::ranges::nth_element(best_priced_, best_priced_.begin() + static_cast<std::ptrdiff_t>(count),
                             std::greater());
    const float first_left_out = best_priced_[count].first;
    best_priced_.resize(count);
    return first_left_out;
}

/// Each state's rest is known to within the margin of the masses that it is the difference of. If the mixture
/// fits, the checker scales it down by as much, so that the doubt is all surplus, and is charged at the
/// state's top. If it overshoots, the doubt may be a deficit too, and is charged at the state's extent.
Mixture Interpolator::complete(BeliefView posterior, SparseVector weights, double resolution) {
    const auto point_count = static_cast<Index>(weights.size());
    for (std::size_t i = 0; i < posterior.size(); ++i)
        rest_[posterior.indices[i]] = masses_[posterior.indices[i]] = posterior.values[i];
    Index first = posterior.indices.front();
    Index last = posterior.indices.back();
    for (Index j = 0; j < point_count; ++j) {
        const BeliefView point = points_.belief(weights.indices[j]);
        for (std::size_t i = 0; i < point.size(); ++i)
            rest_[point.indices[i]] -= weights.values[j] * point.values[i];
        first = std::min(first, point.indices.front());
        last = std::max(last, point.indices.back());
    }
    const double margin = points_.blocks().margin().share();
    bool fits = true;
    for (Index state = first; state <= last; ++state)
        fits = fits && rest_[state] >= -margin / 8 * masses_[state];

    // With a horizon, a light rest is charged in full, so it must be far lighter.
    const bool has_layers = points_.blocks().objective().is_finite();
    const double light =
        has_layers ? std::min(tuning.heaviest_charged_rest, tuning.charged_share_of_gap * resolution)
                   : std::min(tuning.heaviest_folded_rest, resolution);
    SparseVector folded;
    double doubt = 0.0;
    double charge = 0.0;
    for (Index state = first; state <= last; ++state) {
        const double mass = std::exchange(masses_[state], 0.0);
        double rest = std::exchange(rest_[state], 0.0);
        doubt += fits ? 2 * mass * points_.tops()[state] : (2 * mass - rest) * points_.extents()[state];
        if (fits) rest = std::max(rest - margin * mass, 0.0);
        if (rest == 0.0) continue;
        const bool is_light = std::abs(rest) < light;
        if (is_light && has_layers && points_.allows_overshoot()) {
            charge += 2 * (rest > 0.0 ? rest * points_.tops()[state] : -rest * points_.extents()[state]);
        } else {
            (is_light && !has_layers ? folded : weights)
                .push_back(rest > 0.0 ? state : points_.floor_row(state), rest);
        }
    }
    Mixture mixture{std::move(weights), point_count, true, margin * doubt + charge, {}};
    if (has_layers) return mixture;
    mixture.folded = points_.values().mixed(folded);
    for (double& value : mixture.folded) value += mixture.constant;
    return mixture;
}

}  // namespace boundscope::refine
