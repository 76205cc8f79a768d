#include "core/simd/tiles.hpp"

#include <algorithm>
#include <bit>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/simd/tiles.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace boundscope::simd::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Floats = hn::CappedTag<float, 16>;
constexpr std::size_t float_lanes = hn::MaxLanes(Floats());
/// Four vectors at a time keep the multipliers busy, and fit the registers of every instruction set.
constexpr std::size_t group_lanes = 4 * float_lanes;
/// Not std::array, whose members are compiled without NEON's attributes, and so cannot make its vectors.
using Group = hn::Vec<Floats>[4];

template <class D, class Mask>
HWY_INLINE std::uint64_t bits_of(D d, Mask mask) {
    std::uint64_t bits = 0;
    hn::StoreMaskBits(d, mask, reinterpret_cast<std::uint8_t*>(&bits));
    return bits;
}

std::uint64_t sums_above(const float* tile, Query query, const float* offsets, float threshold, float* out) {
    const Floats d;
    std::uint64_t above = 0;
    for (std::size_t first = 0; first < tile_lanes; first += group_lanes) {
        const auto add_state = [&](std::size_t i, Group& sums) HWY_ATTR {
            const float* entries = tile + query.states[i] * tile_lanes + first;
            const auto weight = hn::Set(d, query.weights[i]);
            for (std::size_t v = 0; v < 4; ++v) {
                sums[v] = hn::MulAdd(weight, hn::Load(d, entries + v * float_lanes), sums[v]);
            }
        };
        Group even;
        Group odd;
        for (std::size_t v = 0; v < 4; ++v) {
            even[v] = hn::LoadU(d, offsets + first + v * float_lanes);
            odd[v] = hn::Zero(d);
        }
        std::size_t i = 0;
        for (; i + 1 < query.states.size(); i += 2) {
            add_state(i, even);
            add_state(i + 1, odd);
        }
        if (i < query.states.size()) add_state(i, even);
        for (std::size_t v = 0; v < 4; ++v) {
            const std::size_t lane = first + v * float_lanes;
            const auto sum = hn::Add(even[v], odd[v]);
            hn::StoreU(sum, d, out + lane);
            above |= bits_of(d, hn::Gt(sum, hn::Set(d, threshold))) << lane;
        }
    }
    return above;
}

/// It adds in the same order, one vector at a time.
std::uint64_t some_sums_above(const float* tile, Query query, const float* offsets, std::uint64_t eligible,
                              float threshold, float* out) {
    const Floats d;
    std::uint64_t above = 0;
    for (std::size_t lane = 0; lane < tile_lanes; lane += float_lanes) {
        if ((eligible >> lane << (tile_lanes - float_lanes)) == 0) continue;
        const auto with_state = [&](std::size_t i, hn::Vec<Floats> sum) HWY_ATTR {
            return hn::MulAdd(hn::Set(d, query.weights[i]),
                              hn::Load(d, tile + query.states[i] * tile_lanes + lane), sum);
        };
        auto even = hn::LoadU(d, offsets + lane);
        auto odd = hn::Zero(d);
        std::size_t i = 0;
        for (; i + 1 < query.states.size(); i += 2) {
            even = with_state(i, even);
            odd = with_state(i + 1, odd);
        }
        if (i < query.states.size()) even = with_state(i, even);
        const auto sum = hn::Add(even, odd);
        hn::StoreU(sum, d, out + lane);
        above |= bits_of(d, hn::Gt(sum, hn::Set(d, threshold))) << lane;
    }
    return above;
}

std::uint64_t ratios_above(const float* tile, Query query, const float* gains, std::uint64_t eligible,
                           float threshold, float* out) {
    constexpr std::size_t states_between_checks = 8;
    const Floats d;
    std::uint64_t above = 0;
    for (std::size_t first = 0; first < tile_lanes; first += group_lanes) {
        Group largest;
        for (auto& vector : largest) vector = hn::Set(d, 1e-30F);
        std::uint64_t alive = eligible & (~std::uint64_t{0} >> (tile_lanes - group_lanes) << first);
        for (std::size_t begin = 0; begin < query.states.size() && alive != 0;
             begin += states_between_checks) {
            const std::size_t end = std::min(begin + states_between_checks, query.states.size());
            for (std::size_t i = begin; i < end; ++i) {
                const float* entries = tile + query.states[i] * tile_lanes + first;
                const auto weight = hn::Set(d, query.weights[i]);
                for (std::size_t v = 0; v < 4; ++v) {
                    largest[v] = hn::Max(largest[v], hn::Mul(weight, hn::Load(d, entries + v * float_lanes)));
                }
            }
            std::uint64_t still = 0;
            for (std::size_t v = 0; v < 4; ++v) {
                const std::size_t lane = first + v * float_lanes;
                const auto needed = hn::Mul(largest[v], hn::Set(d, threshold));
                still |= bits_of(d, hn::Gt(hn::LoadU(d, gains + lane), needed)) << lane;
            }
            alive &= still;
        }
        if (alive == 0) continue;
        above |= alive;
        for (std::size_t v = 0; v < 4; ++v) {
            const std::size_t lane = first + v * float_lanes;
            hn::StoreU(hn::Div(hn::LoadU(d, gains + lane), largest[v]), d, out + lane);
        }
    }
    return above;
}

std::uint64_t lanes_avoiding(const std::uint64_t* supports, std::span<const std::uint64_t> forbidden) {
    const hn::CappedTag<std::uint64_t, 8> d;
    std::uint64_t avoiding = 0;
    for (std::size_t lane = 0; lane < tile_lanes; lane += hn::Lanes(d)) {
        auto clashes = hn::Zero(d);
        for (std::size_t word = 0; word < forbidden.size(); ++word) {
            const auto support = hn::LoadU(d, supports + word * tile_lanes + lane);
            clashes = hn::Or(clashes, hn::And(support, hn::Set(d, forbidden[word])));
        }
        avoiding |= bits_of(d, hn::Eq(clashes, hn::Zero(d))) << lane;
    }
    return avoiding;
}

}  // namespace boundscope::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace boundscope::simd {

HWY_EXPORT(sums_above);
HWY_EXPORT(some_sums_above);
HWY_EXPORT(ratios_above);
HWY_EXPORT(lanes_avoiding);

std::uint64_t sums_above(const float* tile, Query query, const float* offsets, float threshold, float* out) {
    return HWY_DYNAMIC_DISPATCH(sums_above)(tile, query, offsets, threshold, out);
}

std::uint64_t sums_above(const float* tile, Query query, const float* offsets, std::uint64_t eligible,
                         float threshold, float* out) {
    const auto span = static_cast<int>(tile_lanes) - std::countl_zero(eligible) - std::countr_zero(eligible);
    if (2 * span > static_cast<int>(tile_lanes))
        return eligible & sums_above(tile, query, offsets, threshold, out);
    return eligible & HWY_DYNAMIC_DISPATCH(some_sums_above)(tile, query, offsets, eligible, threshold, out);
}

std::uint64_t ratios_above(const float* tile, Query query, const float* gains, std::uint64_t eligible,
                           float threshold, float* out) {
    return HWY_DYNAMIC_DISPATCH(ratios_above)(tile, query, gains, eligible, threshold, out);
}

std::uint64_t lanes_avoiding(const std::uint64_t* supports, std::span<const std::uint64_t> forbidden) {
    return HWY_DYNAMIC_DISPATCH(lanes_avoiding)(supports, forbidden);
}

}  // namespace boundscope::simd
#endif
