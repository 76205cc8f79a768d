#include "core/simd/products.hpp"

#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/simd/products.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace boundscope::simd::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using ObservationLanes = hn::CappedTag<double, product_observations>;
using Sums = hn::Vec<ObservationLanes>;

/// Twelve sums keep the multipliers busy, and fit the registers of every instruction set.
HWY_INLINE void raise_to_products(const double* weights, std::size_t depth, const double* terms, Sums* best) {
    const ObservationLanes d;
    Sums sums[product_actions][product_rows];
    for (auto& by_row : sums) {
        for (Sums& sum : by_row) sum = hn::Zero(d);
    }
    for (std::size_t next = 0; next < depth; ++next) {
        for (std::size_t action = 0; action < product_actions; ++action) {
            const auto term = hn::LoadU(d, terms + (next * product_actions + action) * product_observations);
            for (std::size_t row = 0; row < product_rows; ++row)
                sums[action][row] =
                    hn::MulAdd(hn::Set(d, weights[row * depth + next]), term, sums[action][row]);
        }
    }
    for (const auto& by_row : sums) {
        for (std::size_t row = 0; row < product_rows; ++row) best[row] = hn::Max(best[row], by_row[row]);
    }
}

void add_best_products(const double* weights, std::size_t count, std::size_t depth, const double* terms,
                       std::size_t action_groups, double* out) {
    const ObservationLanes d;
    const std::size_t group_size = depth * product_actions * product_observations;
    for (std::size_t first = 0; first < count; first += product_rows) {
        for (std::size_t lane = 0; lane < product_observations; lane += hn::Lanes(d)) {
            Sums best[product_rows];
            for (Sums& sum : best) sum = hn::Set(d, -std::numeric_limits<double>::infinity());
            for (std::size_t group = 0; group < action_groups; ++group)
                raise_to_products(weights + first * depth, depth, terms + group * group_size + lane, best);
            for (std::size_t row = 0; row < product_rows; ++row)
                out[first + row] += hn::GetLane(hn::SumOfLanes(d, best[row]));
        }
    }
}

}  // namespace boundscope::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace boundscope::simd {

HWY_EXPORT(add_best_products);

void add_best_products(const double* weights, std::size_t count, std::size_t depth, const double* terms,
                       std::size_t action_groups, double* out) {
    HWY_DYNAMIC_DISPATCH(add_best_products)(weights, count, depth, terms, action_groups, out);
}

}  // namespace boundscope::simd
#endif
