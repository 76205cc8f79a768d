#include "core/lp/dense_simplex.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace boundscope {
namespace {

constexpr double smallest_pivot = 1e-9;
constexpr double feasibility_tolerance = 1e-8;
/// Under penalties a light row is no real constraint, so it must not decide the scale of a column.
constexpr double soft_row_floor = 2e-3;

/// From 1e-11 to 2e-11, spread evenly over the rows by the golden ratio.
double nudge(std::size_t row) {
    return 1e-11 * (1.0 + static_cast<double>(static_cast<std::uint32_t>(row * 0x9E3779B9U)) * 0x1p-32);
}

}  // namespace

void DenseSimplex::load(const SparseRows& columns, std::size_t row_count) {
    row_count_ = row_count;
    column_count_ = columns.row_count();
    height_ = simd::padded(row_count_);
    width_ = simd::padded(column_count_);
    matrix_.assign(row_count_ * width_, 0.0);
    for (std::size_t j = 0; j < column_count_; ++j) {
        const SparseView column = columns[j];
        for (std::size_t k = 0; k < column.size(); ++k)
            matrix_[column.indices[k] * width_ + j] = column.values[k];
    }
    const std::size_t most = std::min(row_count_, column_count_) + 1;
    for (auto* by_row : {&row_scales_, &capacities_, &slacks_, &slack_falls_}) by_row->assign(height_, 0.0);
    for (auto* by_column : {&column_scales_, &gains_, &reduced_gains_}) by_column->assign(width_, 0.0);
    for (auto* by_basic : {&weights_, &prices_, &weight_falls_, &gathered_, &row_times_inverse_}) {
        by_basic->resize(BasisInverse::room_for(most));
    }
    basic_columns_.resize(std::max(basic_columns_.size(), most * height_));
    positions_.resize(most);
    std::iota(positions_.begin(), positions_.end(), Index{0});
}

std::span<const double> DenseSimplex::largest_weights(std::span<const double> capacity) {
    for (std::size_t row = 0; row < row_count_; ++row) row_scales_[row] = 1.0 / capacity[row];
    simd::invert_row_maxima(matrix(), {row_scales_.data(), row_count_}, column_scales_.data());
    return {column_scales_.data(), column_count_};
}

bool DenseSimplex::solve(const PackingProgram& program, PackingSolution& solution) {
    program_ = &program;
    scale();
    start_from_zero();
    if (!program.hint.empty() && !start_from_hint()) start_from_zero();
    const std::size_t most_pivots = 50 + 20 * std::min(row_count_, column_count_);
    bool is_optimal = false;
    for (std::size_t pivots = 0; pivots < most_pivots; ++pivots) {
        const std::optional<Entering> entering = choose_entering();
        is_optimal = !entering;
        if (is_optimal) break;
        compute_direction(*entering);
        const std::optional<Leaving> leaving = choose_leaving(*entering);
        if (!leaving) break;
        pivot(*entering, *leaving);
    }
    write(solution);
    return is_optimal;
}

void DenseSimplex::scale() {
    for (std::size_t row = 0; row < row_count_; ++row) {
        row_scales_[row] = 1.0 / (program_->capacity[row] + (is_soft() ? soft_row_floor : 0.0));
        capacities_[row] = program_->capacity[row] * row_scales_[row];
    }
    simd::invert_row_maxima(matrix(), {row_scales_.data(), row_count_}, column_scales_.data());
}

void DenseSimplex::start_from_zero() {
    std::copy(program_->gains.begin(), program_->gains.end(), gains_.begin());
    const Index best = simd::largest_product(gains_.data(), column_scales_.data(), width_, 0.0);
    tolerance_ = best == no_index ? 0.0 : 1e-9 * gains_[best] * column_scales_[best];
    inverse_.reset(positions_.size());
    basics_.clear();
    tight_rows_.clear();
    states_.assign(row_count_, RowState::Loose);
    for (std::size_t row = 0; row < row_count_; ++row) slacks_[row] = capacities_[row] + nudge(row);
}

/// Pairs each hinted column with one of the rows that the hint fills exactly.
bool DenseSimplex::start_from_hint() {
    const SparseView hint = program_->hint;
    std::copy(program_->capacity.begin(), program_->capacity.end(), slacks_.begin());
    for (std::size_t i = 0; i < hint.size(); ++i) {
        const SparseView column = (*program_->columns)[hint.indices[i]];
        for (std::size_t k = 0; k < column.size(); ++k)
            slacks_[column.indices[k]] -= hint.values[i] * column.values[k];
    }
    crossings_.clear();
    for (Index row = 0; row < row_count_; ++row) {
        if (std::abs(slacks_[row] * row_scales_[row]) < feasibility_tolerance)
            crossings_.emplace_back(0.0, row);
    }
    for (const Index column : hint.indices) {
        const Entering entering{.column = column};
        compute_direction(entering);
        Leaving leaving;
        double largest = 100 * smallest_pivot;
        for (const auto& [unused, row] : crossings_) {
            if (states_[row] == RowState::Tight || std::abs(slack_falls_[row]) <= largest) continue;
            largest = std::abs(slack_falls_[row]);
            leaving.row = row;
        }
        if (leaving.row != no_index) pivot(entering, leaving);
    }
    compute_weights(true);
    const std::size_t size = basics_.size();
    for (std::size_t row = 0; row < row_count_; ++row) slacks_[row] = capacities_[row] + nudge(row);
    simd::subtract_rows(slacks_.data(), {basic_columns_.data(), height_},
                        {{positions_.data(), size}, {weights_.data(), size}}, slacks_.data());
    for (Index row = 0; row < row_count_; ++row) {
        if (states_[row] == RowState::Tight || slacks_[row] >= (is_soft() ? 0.0 : -feasibility_tolerance))
            continue;
        if (!is_soft()) return false;
        set_state(row, RowState::Exceeded);
    }
    return std::all_of(weights_.data(), weights_.data() + size,
                       [](double w) { return w >= -feasibility_tolerance; });
}

void DenseSimplex::compute_weights(bool nudged) {
    for (std::size_t i = 0; i < tight_rows_.size(); ++i) {
        gathered_[i] = capacities_[tight_rows_[i]] + (nudged ? nudge(tight_rows_[i]) : 0.0);
    }
    inverse_.multiply(gathered_.data(), weights_.data());
}

std::optional<DenseSimplex::Entering> DenseSimplex::choose_entering() {
    const std::size_t size = basics_.size();
    for (std::size_t j = 0; j < size; ++j) gathered_[j] = gains_[basics_[j]] * column_scales_[basics_[j]];
    inverse_.premultiply(gathered_.data(), prices_.data());
    Entering best{.rate = tolerance_};
    for (std::size_t i = 0; i < size; ++i) {
        gathered_[i] = prices_[i] * row_scales_[tight_rows_[i]];
        if (-prices_[i] > best.rate) best = {.tight = i, .sign = 1.0, .rate = -prices_[i]};
        const double excess_rate = is_soft() ? prices_[i] - penalty(tight_rows_[i]) : 0.0;
        if (excess_rate > best.rate) best = {.tight = i, .sign = -1.0, .rate = excess_rate};
    }
    simd::subtract_rows(gains_.data(), matrix(), {tight_rows_, {gathered_.data(), size}},
                        reduced_gains_.data());
    for (const Index column : basics_) reduced_gains_[column] = 0.0;
    const Index column =
        simd::largest_product(reduced_gains_.data(), column_scales_.data(), width_, best.rate);
    if (column != no_index)
        return Entering{.column = column, .rate = reduced_gains_[column] * column_scales_[column]};
    return best.rate > tolerance_ ? std::optional(best) : std::nullopt;
}

void DenseSimplex::compute_direction(const Entering& entering) {
    const std::size_t size = basics_.size();
    double* scaled = basic_column(size);
    std::fill_n(scaled, height_, 0.0);
    if (entering.column == no_index) {
        for (std::size_t j = 0; j < size; ++j)
            weight_falls_[j] = entering.sign * inverse_.at(j, entering.tight);
    } else {
        const SparseView column = (*program_->columns)[entering.column];
        const double scale = column_scales_[entering.column];
        for (std::size_t k = 0; k < column.size(); ++k) {
            scaled[column.indices[k]] = column.values[k] * row_scales_[column.indices[k]] * scale;
        }
        for (std::size_t i = 0; i < size; ++i) gathered_[i] = scaled[tight_rows_[i]];
        inverse_.multiply(gathered_.data(), weight_falls_.data());
    }
    simd::subtract_rows(scaled, {basic_columns_.data(), height_},
                        {{positions_.data(), size}, {weight_falls_.data(), size}}, slack_falls_.data());
    for (const Index row : tight_rows_) slack_falls_[row] = 0.0;
}

std::optional<DenseSimplex::Leaving> DenseSimplex::choose_leaving(const Entering& entering) {
    Leaving leaving{.step = std::numeric_limits<double>::infinity()};
    for (Index j = 0; j < basics_.size(); ++j) {
        if (weight_falls_[j] <= smallest_pivot) continue;
        const double step = std::max(weights_[j], 0.0) / weight_falls_[j];
        if (step < leaving.step) leaving = {.basic = j, .step = step};
    }
    crossings_.clear();
    for (Index row = 0; row < row_count_; ++row) {
        const double side = states_[row] == RowState::Exceeded ? -1.0 : 1.0;
        const double fall = side * slack_falls_[row];
        const double room = std::max(side * slacks_[row], 0.0);
        if (fall <= smallest_pivot || room >= leaving.step * fall) continue;
        if (!is_soft() || penalty(row) * fall >= entering.rate) {
            leaving = {.row = row, .step = room / fall};
        } else {
            crossings_.emplace_back(room / fall, row);
        }
    }
    std::erase_if(crossings_, [&](const auto& crossing) { return crossing.first >= leaving.step; });
    if (const std::optional<Leaving> last = cross_rows(entering.rate)) return last;
    return std::isfinite(leaving.step) ? std::optional(leaving) : std::nullopt;
}

/// Few of many crossings are passed as a rule, so they are sorted in batches that grow.
std::optional<DenseSimplex::Leaving> DenseSimplex::cross_rows(double rate) {
    std::span<std::pair<double, Index>> left = crossings_;
    for (std::size_t count = 16; !left.empty(); count *= 4) {
        const auto batch = left.first(left.size() > 2 * count ? count : left.size());
        std::nth_element(left.begin(), left.begin() + std::ssize(batch), left.end());
        std::ranges::sort(batch);
        for (const auto& [step, row] : batch) {
            rate -= penalty(row) * std::abs(slack_falls_[row]);
            if (rate <= tolerance_) return Leaving{.row = row, .step = step};
            set_state(row, states_[row] == RowState::Loose ? RowState::Exceeded : RowState::Loose);
        }
        left = left.subspan(batch.size());
    }
    return std::nullopt;
}

void DenseSimplex::pivot(const Entering& entering, const Leaving& leaving) {
    const std::size_t size = basics_.size();
    for (std::size_t j = 0; j < size; ++j) weights_[j] -= leaving.step * weight_falls_[j];
    for (std::size_t row = 0; row < row_count_; ++row) slacks_[row] -= leaving.step * slack_falls_[row];
    if (leaving.row != no_index) {
        for (std::size_t j = 0; j < size; ++j) gathered_[j] = basic_column(j)[leaving.row];
        inverse_.premultiply(gathered_.data(), row_times_inverse_.data());
        set_state(leaving.row, RowState::Tight);
    }
    if (entering.column == no_index) {
        const Index released = tight_rows_[entering.tight];
        slacks_[released] = entering.sign * leaving.step;
        set_state(released, entering.sign > 0.0 ? RowState::Loose : RowState::Exceeded);
    }

    if (entering.column != no_index && leaving.row != no_index) {
        inverse_.grow(weight_falls_.data(), row_times_inverse_.data(), slack_falls_[leaving.row]);
        basics_.push_back(entering.column);
        tight_rows_.push_back(leaving.row);
        weights_[size] = leaving.step;
    } else if (entering.column != no_index) {
        inverse_.replace_column(leaving.basic, weight_falls_.data());
        std::copy_n(basic_column(size), height_, basic_column(leaving.basic));
        basics_[leaving.basic] = entering.column;
        weights_[leaving.basic] = leaving.step;
    } else if (leaving.row != no_index) {
        inverse_.replace_row(entering.tight, row_times_inverse_.data());
        tight_rows_[entering.tight] = leaving.row;
    } else {
        inverse_.shrink(leaving.basic, entering.tight);
        if (leaving.basic + 1 != size)
            std::copy_n(basic_column(size - 1), height_, basic_column(leaving.basic));
        weights_[leaving.basic] = weights_[size - 1];
        basics_[leaving.basic] = basics_.back();
        basics_.pop_back();
        tight_rows_[entering.tight] = tight_rows_.back();
        tight_rows_.pop_back();
    }
}

void DenseSimplex::set_state(Index row, RowState state) {
    if ((states_[row] == RowState::Exceeded) != (state == RowState::Exceeded)) {
        const double charge =
            state == RowState::Exceeded ? program_->penalties[row] : -program_->penalties[row];
        simd::subtract_rows(gains_.data(), matrix(), {{&row, 1}, {&charge, 1}}, gains_.data());
    }
    states_[row] = state;
}

void DenseSimplex::write(PackingSolution& solution) {
    compute_weights(false);
    solution.weights.clear();
    solution.prices.assign(row_count_, 0.0);
    for (std::size_t j = 0; j < basics_.size(); ++j) {
        if (weights_[j] > 1e-13)
            solution.weights.push_back(basics_[j], weights_[j] * column_scales_[basics_[j]]);
        solution.prices[tight_rows_[j]] = prices_[j] * row_scales_[tight_rows_[j]];
    }
    for (Index row = 0; is_soft() && row < row_count_; ++row) {
        if (states_[row] == RowState::Exceeded) solution.prices[row] = program_->penalties[row];
    }
}

}  // namespace boundscope
