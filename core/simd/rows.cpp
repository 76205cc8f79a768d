#include "core/simd/rows.hpp"

#include <cmath>
#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/simd/rows.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace boundscope::simd::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Narrow = hn::CappedTag<double, 4>;
using Wide = hn::CappedTag<double, 8>;
constexpr double infinite = std::numeric_limits<double>::infinity();

template <class Body>
HWY_INLINE auto with_lanes(std::size_t width, Body body) {
    if (width == 4) return body(Narrow());
    return body(Wide());
}

/// One vector's worth of columns of a mixture. Two sums hide the latency of each other.
template <class D>
HWY_INLINE auto mixed_columns(D d, Table table, SparseView weights, std::size_t column) {
    const auto row = [&](std::size_t i) HWY_ATTR {
        return hn::LoadU(d, table.entries + weights.indices[i] * table.width + column);
    };
    auto even = hn::Zero(d);
    auto odd = hn::Zero(d);
    std::size_t i = 0;
    for (; i + 1 < weights.size(); i += 2) {
        even = hn::MulAdd(hn::Set(d, weights.values[i]), row(i), even);
        odd = hn::MulAdd(hn::Set(d, weights.values[i + 1]), row(i + 1), odd);
    }
    if (i < weights.size()) even = hn::MulAdd(hn::Set(d, weights.values[i]), row(i), even);
    return hn::Add(even, odd);
}

void mix_rows(Table table, SparseView weights, double* out) {
    with_lanes(table.width, [&](auto d) HWY_ATTR {
        for (std::size_t column = 0; column < table.width; column += hn::Lanes(d)) {
            hn::StoreU(mixed_columns(d, table, weights, column), d, out + column);
        }
    });
}

void mix_columns(Table table, std::size_t first, std::size_t count, SparseView weights, double* out) {
    with_lanes(count, [&](auto d) HWY_ATTR {
        for (std::size_t column = 0; column < count; column += hn::Lanes(d)) {
            hn::StoreU(mixed_columns(d, table, weights, first + column), d, out + column);
        }
    });
}

void subtract_rows(const double* base, Table table, SparseView weights, double* out) {
    with_lanes(table.width, [&](auto d) HWY_ATTR {
        const std::size_t lanes = hn::Lanes(d);
        std::size_t column = 0;
        for (; column + 4 * lanes <= table.width; column += 4 * lanes) {
            auto first = hn::LoadU(d, base + column);
            auto second = hn::LoadU(d, base + column + lanes);
            auto third = hn::LoadU(d, base + column + 2 * lanes);
            auto fourth = hn::LoadU(d, base + column + 3 * lanes);
            for (std::size_t i = 0; i < weights.size(); ++i) {
                const double* row = table.entries + weights.indices[i] * table.width + column;
                const auto weight = hn::Set(d, weights.values[i]);
                first = hn::NegMulAdd(weight, hn::LoadU(d, row), first);
                second = hn::NegMulAdd(weight, hn::LoadU(d, row + lanes), second);
                third = hn::NegMulAdd(weight, hn::LoadU(d, row + 2 * lanes), third);
                fourth = hn::NegMulAdd(weight, hn::LoadU(d, row + 3 * lanes), fourth);
            }
            hn::StoreU(first, d, out + column);
            hn::StoreU(second, d, out + column + lanes);
            hn::StoreU(third, d, out + column + 2 * lanes);
            hn::StoreU(fourth, d, out + column + 3 * lanes);
        }
        for (; column < table.width; column += lanes) {
            const auto mixed = mixed_columns(d, table, weights, column);
            hn::StoreU(hn::Sub(hn::LoadU(d, base + column), mixed), d, out + column);
        }
    });
}

void invert_row_maxima(Table table, std::span<const double> weights, double* out) {
    with_lanes(table.width, [&](auto d) HWY_ATTR {
        for (std::size_t column = 0; column < table.width; column += hn::Lanes(d)) {
            auto largest = hn::Set(d, 1e-300);
            for (std::size_t i = 0; i < weights.size(); ++i) {
                const auto row = hn::LoadU(d, table.entries + i * table.width + column);
                largest = hn::Max(largest, hn::Mul(hn::Set(d, weights[i]), row));
            }
            hn::StoreU(hn::Div(hn::Set(d, 1.0), largest), d, out + column);
        }
    });
}

Index largest_product(const double* first, const double* second, std::size_t width, double threshold) {
    return with_lanes(width, [&](auto d) HWY_ATTR {
        auto largest = hn::Set(d, threshold);
        auto places = hn::Set(d, -1.0);
        auto place = hn::Iota(d, 0.0);
        for (std::size_t column = 0; column < width; column += hn::Lanes(d)) {
            const auto product = hn::Mul(hn::LoadU(d, first + column), hn::LoadU(d, second + column));
            places = hn::IfThenElse(hn::Gt(product, largest), place, places);
            largest = hn::Max(largest, product);
            place = hn::Add(place, hn::Set(d, static_cast<double>(hn::Lanes(d))));
        }
        places = hn::IfThenElse(hn::Eq(largest, hn::MaxOfLanes(d, largest)), places, hn::Set(d, -1.0));
        const double found = hn::GetLane(hn::MaxOfLanes(d, places));
        return found < 0.0 ? no_index : static_cast<Index>(found);
    });
}

void add_products_below(const double* weights, const double* values, std::size_t count, double margin,
                        double* out) {
    const Wide d;
    std::size_t i = 0;
    for (; i + hn::Lanes(d) <= count; i += hn::Lanes(d)) {
        const auto value = hn::LoadU(d, values + i);
        const auto below = hn::NegMulAdd(hn::Set(d, margin), hn::Abs(value), value);
        hn::StoreU(hn::MulAdd(hn::LoadU(d, weights + i), below, hn::LoadU(d, out + i)), d, out + i);
    }
    for (; i < count; ++i) out[i] += weights[i] * (values[i] - margin * std::abs(values[i]));
}

Changes changes_between(const double* before, const double* after, std::size_t count, double noise) {
    const Narrow d;
    auto least = hn::Set(d, infinite);
    auto largest = hn::Set(d, -infinite);
    auto magnitude = hn::Zero(d);
    const auto take = [&](auto value, auto old) HWY_ATTR {
        const auto leeway = hn::Mul(hn::Set(d, noise), hn::Abs(value));
        least = hn::Min(least, hn::Add(hn::Sub(value, old), leeway));
        largest = hn::Max(largest, hn::Sub(hn::Sub(value, old), leeway));
        magnitude = hn::Max(magnitude, hn::Abs(value));
    };
    std::size_t i = 0;
    for (; i + hn::Lanes(d) <= count; i += hn::Lanes(d))
        take(hn::LoadU(d, after + i), hn::LoadU(d, before + i));
    for (; i < count; ++i) take(hn::Set(d, after[i]), hn::Set(d, before[i]));
    return {hn::GetLane(hn::MinOfLanes(d, least)), hn::GetLane(hn::MaxOfLanes(d, largest)),
            hn::GetLane(hn::MaxOfLanes(d, magnitude))};
}

void best_of_mixtures(Table table, const SparseRows& mixtures, std::span<const Index> limits,
                      std::span<const Index> targets, double* out) {
    with_lanes(table.width, [&](auto d) HWY_ATTR {
        for (std::size_t i = 0; i < targets.size(); ++i) {
            auto largest = hn::Set(d, -infinite);
            for (std::size_t column = 0; column < table.width; column += hn::Lanes(d)) {
                auto least = hn::Set(d, infinite);
                for (Index row = limits[i]; row < limits[i + 1]; ++row) {
                    least = hn::Min(least, mixed_columns(d, table, mixtures[row], column));
                }
                largest = hn::Max(largest, least);
            }
            out[targets[i]] = hn::GetLane(hn::MaxOfLanes(d, largest));
        }
    });
}

template <class D>
HWY_INLINE double collect_maxima(D d, std::size_t width, std::size_t seen_count, ObservationScratch scratch) {
    auto total = hn::Zero(d);
    for (std::size_t i = 0; i < seen_count; ++i) {
        double* sums = scratch.sums + scratch.seen[i] * width;
        scratch.is_seen[scratch.seen[i]] = 0;
        auto largest = hn::Set(d, -infinite);
        for (std::size_t column = 0; column < width; column += hn::Lanes(d)) {
            largest = hn::Max(largest, hn::LoadU(d, sums + column));
            hn::StoreU(hn::Zero(d), d, sums + column);
        }
        total = hn::Add(total, hn::MaxOfLanes(d, largest));
    }
    return hn::GetLane(total);
}

double informed_value(Table table, SparseView weights, ObservationLists lists, ObservationScratch scratch) {
    return with_lanes(table.width, [&](auto d) HWY_ATTR {
        const std::size_t width = table.width;
        std::size_t seen_count = 0;
        for (std::size_t i = 0; i < weights.size(); ++i) {
            const Index state = weights.indices[i];
            const double weight = weights.values[i];
            const SparseView chances = (*lists.chances)[lists.first_list + state];
            const std::size_t offset = lists.chances->offset(lists.first_list + state);
            for (std::size_t j = 0; j < chances.size(); ++j) {
                const Index observation = chances.indices[j];
                scratch.seen[seen_count] = observation;
                seen_count += 1 - scratch.is_seen[observation];
                scratch.is_seen[observation] = 1;
                const double* row =
                    table.entries + (lists.rows != nullptr ? lists.rows[offset + j] : state) * width;
                double* sums = scratch.sums + observation * width;
                const auto mass = hn::Set(d, weight * chances.values[j]);
                for (std::size_t column = 0; column < width; column += hn::Lanes(d)) {
                    const auto sum =
                        hn::MulAdd(mass, hn::LoadU(d, row + column), hn::LoadU(d, sums + column));
                    hn::StoreU(sum, d, sums + column);
                }
            }
        }
        return collect_maxima(d, width, seen_count, scratch);
    });
}

}  // namespace boundscope::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace boundscope::simd {

HWY_EXPORT(mix_rows);
HWY_EXPORT(mix_columns);
HWY_EXPORT(subtract_rows);
HWY_EXPORT(invert_row_maxima);
HWY_EXPORT(largest_product);
HWY_EXPORT(add_products_below);
HWY_EXPORT(best_of_mixtures);
HWY_EXPORT(informed_value);
HWY_EXPORT(changes_between);

Changes changes_between(const double* before, const double* after, std::size_t count, double noise) {
    return HWY_DYNAMIC_DISPATCH(changes_between)(before, after, count, noise);
}

void mix_rows(Table table, SparseView weights, double* out) {
    HWY_DYNAMIC_DISPATCH(mix_rows)(table, weights, out);
}

void mix_columns(Table table, std::size_t first, std::size_t count, SparseView weights, double* out) {
    HWY_DYNAMIC_DISPATCH(mix_columns)(table, first, count, weights, out);
}

void subtract_rows(const double* base, Table table, SparseView weights, double* out) {
    HWY_DYNAMIC_DISPATCH(subtract_rows)(base, table, weights, out);
}

void invert_row_maxima(Table table, std::span<const double> weights, double* out) {
    HWY_DYNAMIC_DISPATCH(invert_row_maxima)(table, weights, out);
}

Index largest_product(const double* first, const double* second, std::size_t width, double threshold) {
    return HWY_DYNAMIC_DISPATCH(largest_product)(first, second, width, threshold);
}

void add_products_below(const double* weights, const double* values, std::size_t count, double margin,
                        double* out) {
    HWY_DYNAMIC_DISPATCH(add_products_below)(weights, values, count, margin, out);
}

void best_of_mixtures(Table table, const SparseRows& mixtures, std::span<const Index> limits,
                      std::span<const Index> targets, double* out) {
    HWY_DYNAMIC_DISPATCH(best_of_mixtures)(table, mixtures, limits, targets, out);
}

double informed_value(Table table, SparseView weights, ObservationLists lists, ObservationScratch scratch) {
    return HWY_DYNAMIC_DISPATCH(informed_value)(table, weights, lists, scratch);
}

}  // namespace boundscope::simd
#endif
