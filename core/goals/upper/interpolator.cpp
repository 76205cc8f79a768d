#include "core/goals/upper/interpolator.hpp"

#include <array>

#include "core/goals/tuning.hpp"

namespace boundscope::goals {

/// Each state's rest is taken as a little less than it seems, so that it is surely there. PointTable::doubt
/// pays for the difference.
Mixture mixture_of(const PointTable& table, BeliefView posterior, SparseVector weights) {
    constexpr double least_weight = 1e-180;
    Mixture mixture;
    thread_local std::vector<double> mixed;
    mixed.assign(posterior.size(), 0.0);
    for (std::size_t j = 0; j < weights.size(); ++j) {
        if (!(weights.values[j] >= least_weight)) continue;
        mixture.push_back(weights.indices[j], weights.values[j]);
        const BeliefView point = table.belief(weights.indices[j]);
        for (std::size_t i = 0, place = 0; i < point.size(); ++i) {
            while (posterior.indices[place] != point.indices[i]) ++place;
            mixed[place] += weights.values[j] * point.values[i];
        }
    }
    if (mixture.size() == 0) return mixture;
    double scale = 1.0;
    for (std::size_t i = 0; i < posterior.size(); ++i) {
        if (scale * mixed[i] > posterior.values[i]) scale = posterior.values[i] / mixed[i];
    }
    for (double& weight : mixture.values) weight *= scale;
    const double kept = 1.0 - table.problem().share() / 4;
    for (std::size_t i = 0; i < posterior.size(); ++i) {
        if (const double rest = kept * posterior.values[i] - scale * mixed[i]; rest > 0.0)
            mixture.push_back(posterior.indices[i], rest);
    }
    return mixture;
}

Interpolator::Interpolator(const PointTable& table, LpEngine engine, Budget* budget)
    : table_(table), lp_(engine, budget), program_(table.state_count()) {}

Mixture Interpolator::best(BeliefView posterior, Index aim, std::span<const Mixture> earlier, int pricings) {
    if (!select(posterior, aim)) return {};
    program_.set_states(posterior.indices);
    gains_.clear();
    weights_.clear();
    for (const Mixture& mixture : earlier) {
        for (std::size_t j = 0; j < mixture.size() && mixture.indices[j] >= table_.state_count(); ++j)
            add_column(mixture.indices[j]);
    }
    if (gains_.empty()) {
        ++pricings;
    } else {
        solve_program();
    }
    for (; pricings > 0; --pricings) {
        price(std::min(tuning.least_new_columns + posterior.size() / 2, tuning.most_new_columns));
        bool has_grown = false;
        for (const auto& [score, point] : priced_) has_grown = add_column(point) || has_grown;
        if (!has_grown) break;
        solve_program();
    }
    SparseVector weights = weights_;
    for (Index& place : weights.indices) place = program_.ids()[place];
    return mixture_of(table_, posterior, std::move(weights));
}

Mixture Interpolator::single(BeliefView posterior, Index aim) {
    if (!select(posterior, aim)) return {};
    price(1);
    return priced_.empty() ? Mixture() : mixture_of(table_, posterior, SparseVector::unit(priced_[0].second));
}

bool Interpolator::select(BeliefView posterior, Index aim) {
    const Index block = table_.problem().block_of(posterior);
    tiles_ = posterior.size() > 1 && block != no_index ? table_.tiles(block) : nullptr;
    if (tiles_ == nullptr) return false;
    posterior_ = posterior;
    // While the states' values are infinite, no gain can be told from another.
    aim_ = aim < table_.action_count() && table_.mixed(posterior, aim) == infinite ? most_entropy : aim;
    unit_ = aim_ < table_.action_count() ? table_.magnitude() : 1.0;
    tile_gains_ = table_.gains(block, aim_);
    tiles_->mark_outside(table_.problem().local(posterior, places_), outside_);
    inverses_.clear();
    costs_.clear();
    for (std::size_t i = 0; i < posterior.size(); ++i)
        inverses_.push_back(places_[i], 1.0 / posterior.values[i]);
    return true;
}

/// Ranks the points by their gain at the current prices, times the weight that they could take alone.
void Interpolator::price(std::size_t wanted) {
    priced_.clear();
    std::array<float, simd::tile_lanes> gains{};
    std::array<float, simd::tile_lanes> scores{};
    float threshold = 0.0F;
    for (std::size_t tile = tiles_->tile_count(); tile-- > 0;) {
        const std::size_t first = tile * simd::tile_lanes;
        std::uint64_t lanes = tiles_->lanes_from(tile, 0) & tiles_->lanes_inside(tile, outside_);
        if (lanes != 0)
            lanes &=
                simd::sums_above(tiles_->tile(tile), costs_.query(), tile_gains_ + first, 0.0F, gains.data());
        if (lanes != 0)
            lanes = simd::ratios_above(tiles_->tile(tile), inverses_.query(), gains.data(), lanes, threshold,
                                       scores.data());
        for_each_lane(lanes, [&](std::size_t lane) {
            priced_.emplace_back(scores[lane], tiles_->ids()[first + lane]);
        });
        if (priced_.size() < (tile == 0 ? wanted + 1 : 2 * wanted)) continue;
        std::ranges::nth_element(priced_, priced_.begin() + static_cast<std::ptrdiff_t>(wanted),
                                 std::greater());
        threshold = priced_[wanted].first;
        priced_.resize(wanted);
    }
    work_ += 200 + static_cast<double>(tiles_->tile_count() * (40 + 4 * posterior_.size()));
}

bool Interpolator::add_column(Index point) {
    if (std::ranges::find(program_.ids(), point) != program_.ids().end()) return false;
    const double gain = table_.gain(point, aim_);
    work_ += 30 + 4.0 * static_cast<double>(table_.belief(point).size());
    if (!(gain > 0.0) || !program_.add(point, table_.belief(point))) return false;
    gains_.push_back(gain);
    return true;
}

void Interpolator::solve_program() {
    const double largest = std::ranges::max(gains_);
    scaled_gains_ = gains_;
    for (double& gain : scaled_gains_) gain /= largest;
    lp_.load(program_.columns(), posterior_.size());
    const PackingSolution& solution =
        lp_.solve({&program_.columns(), posterior_.values, scaled_gains_, {}, weights_});
    weights_ = solution.weights;
    costs_.clear();
    for (std::size_t row = 0; row < solution.prices.size(); ++row) {
        if (solution.prices[row] != 0.0)
            costs_.push_back(places_[row], -solution.prices[row] * largest / unit_);
    }
    const auto rows = static_cast<double>(posterior_.size());
    const auto size = static_cast<double>(weights_.size());
    work_ += 500 + static_cast<double>(program_.columns().entry_count()) +
             2.0 * (size + 1) * (150 + 4 * rows + 0.3 * size * (size + rows));
}

}  // namespace boundscope::goals
