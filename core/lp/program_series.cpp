#include "core/lp/program_series.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/lp/repair.hpp"

namespace boundscope {
namespace {

/// Rounding builds up in the inverse, so it is made anew after this many pivots for each row.
constexpr std::size_t most_pivots_per_row = 150;

/// From 0 to 1, spread evenly by the golden ratio. Ties would make the simplex stall.
double spread_out(std::size_t number) {
    return static_cast<double>(static_cast<std::uint32_t>(number * 0x9E3779B9U)) * 0x1p-32;
}

}  // namespace

void ProgramSeries::load(const SparseRows& columns, std::size_t row_count, std::span<const double> gains,
                         double allowed_loss) {
    columns_ = &columns;
    gains_ = gains;
    rows_ = row_count;
    height_ = (rows_ + simd::panel_columns - 1) / simd::panel_columns * simd::panel_columns;
    has_optimum_ = false;
    largest_gain_ = std::ranges::max(gains);
    allowed_loss_ = largest_gain_ > 0.0 ? std::min(allowed_loss / largest_gain_, 1e-3) : 0.0;
    gaining_.clear();
    for (Index column = 0; column < gains.size(); ++column) {
        if (gains[column] > 0.0) gaining_.push_back(column);
    }

    panel_starts_.assign(1, 0);
    panel_rows_.resize(rows_);
    std::iota(panel_rows_.begin(), panel_rows_.end(), Index{0});
    entries_.assign(rows_ * simd::panel_columns, 0.0);
    for (std::size_t row = 0; row < rows_; ++row) {
        entries_[row * simd::panel_columns + row % simd::panel_columns] = 1.0;
        if ((row + 1) % simd::panel_columns == 0 || row + 1 == rows_)
            panel_starts_.push_back(static_cast<Index>(row + 1));
    }
    places_.assign(rows_, 0);
    for (std::size_t first = 0; first < gaining_.size(); first += simd::panel_columns)
        append_panel(
            std::span(gaining_).subspan(first, std::min(simd::panel_columns, gaining_.size() - first)));
    pivot_row_.resize((panel_starts_.size() - 1) * simd::panel_columns);
}

void ProgramSeries::append_panel(std::span<const Index> columns) {
    for (const Index column : columns) {
        for (const Index row : (*columns_)[column].indices) {
            if (places_[row] >= panel_starts_.back()) continue;
            places_[row] = static_cast<Index>(panel_rows_.size());
            panel_rows_.push_back(row);
        }
    }
    entries_.resize(panel_rows_.size() * simd::panel_columns, 0.0);
    for (std::size_t lane = 0; lane < columns.size(); ++lane) {
        const SparseView column = (*columns_)[columns[lane]];
        for (std::size_t k = 0; k < column.size(); ++k)
            entries_[places_[column.indices[k]] * simd::panel_columns + lane] = column.values[k];
    }
    panel_starts_.push_back(static_cast<Index>(panel_rows_.size()));
}

simd::Basis ProgramSeries::basis() {
    return {.rows = rows_,
            .height = height_,
            .panel_count = panel_starts_.size() - 1,
            .panel_starts = panel_starts_.data(),
            .panel_rows = panel_rows_.data(),
            .entries = entries_.data(),
            .columns = basics_.data(),
            .values = by_place_.data(),
            .lengths = by_place_.data() + height_,
            .inverse = inverse_.data(),
            .reduced_gains = reduced_gains_.data(),
            .tolerance = std::max(1e-12, allowed_loss_ / 100),
            .pivot_row = pivot_row_.data(),
            .lines = by_place_.data() + 2 * height_};
}

bool ProgramSeries::start_afresh(std::span<const double> capacity) {
    basics_.resize(rows_);
    std::iota(basics_.begin(), basics_.end(), Index{0});
    by_place_.assign(4 * height_, 1.0);
    inverse_.assign(rows_ * height_, 0.0);
    nudged_.resize(rows_);
    for (std::size_t row = 0; row < rows_; ++row) {
        inverse_[row * height_ + row] = 1.0;
        nudged_[row] = capacity[row] + 1e-9 * (1.0 + spread_out(row));
    }
    reduced_gains_.assign(pivot_row_.size(), 0.0);
    for (std::size_t k = 0; k < gaining_.size(); ++k)
        reduced_gains_[height_ + k] = gains_[gaining_[k]] / largest_gain_ * (1.0 + 5e-10 * spread_out(k));
    pivots_ = 0;
    std::size_t pivots_left = 50 + 30 * rows_;
    return simd::pivot_primally(basis(), nudged_.data(), pivots_left);
}

const PackingSolution* ProgramSeries::solve(std::span<const double> capacity) {
    const std::size_t most_pivots = 20 + 10 * rows_;
    std::size_t pivots_left = most_pivots;
    const bool can_go_on = has_optimum_ && pivots_ < most_pivots_per_row * rows_;
    has_optimum_ =
        (can_go_on || start_afresh(capacity)) && simd::pivot_dually(basis(), capacity.data(), pivots_left);
    pivots_ += most_pivots - pivots_left;
    if (!has_optimum_) return nullptr;

    solution_.weights.clear();
    for (std::size_t place = 0; place < rows_; ++place) {
        if (basics_[place] >= height_)
            solution_.weights.push_back(gaining_[basics_[place] - height_], by_place_[place]);
    }
    repair({columns_, capacity, gains_, {}, {}}, solution_);
    has_optimum_ = meets_its_prices(capacity);
    return has_optimum_ ? &solution_ : nullptr;
}

/// At the optimum, the weights gain what the capacities cost. The tolerances are shares of the largest gain,
/// so they say little about an optimum that is far smaller.
bool ProgramSeries::meets_its_prices(std::span<const double> capacity) const {
    if (gaining_.empty()) return true;
    const double cost = -std::inner_product(capacity.begin(), capacity.end(), reduced_gains_.begin(), 0.0);
    const double gain = solution_.weights.view().dot(gains_) / largest_gain_;
    return (gain > 1e-6 || allowed_loss_ > 1e-10) &&
           std::abs(cost - gain) <= 1e-9 * gain + std::max(1e-10, allowed_loss_ / 2);
}

}  // namespace boundscope
