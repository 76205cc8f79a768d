#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "core/model/sparse.hpp"

/// Searches through 64 vectors at once. A tile holds them as floats, state by state, so that a sparse query
/// reads only its own states. Floats only find candidates: whatever is kept is recomputed in double.
namespace boundscope::simd {

inline constexpr std::size_t tile_lanes = 64;

struct Query {
    std::span<const Index> states;
    std::span<const float> weights;
};

/// out = offsets + the sum of weight x entry. Returns the lanes above `threshold`, one bit each.
std::uint64_t sums_above(const float* tile, Query query, const float* offsets, float threshold, float* out);
/// The same for the `eligible` lanes. Where those are few, it reads less of the tile.
std::uint64_t sums_above(const float* tile, Query query, const float* offsets, std::uint64_t eligible,
                         float threshold, float* out);

/// out = gains / the largest weight x entry. Returns the lanes above `threshold`, one bit each, and gives up
/// as soon as none can be. Only the lanes in `eligible` take part.
std::uint64_t ratios_above(const float* tile, Query query, const float* gains, std::uint64_t eligible,
                           float threshold, float* out);

/// The lanes that have none of the `forbidden` bits. `supports` holds one word per lane for each of those
/// words.
std::uint64_t lanes_avoiding(const std::uint64_t* supports, std::span<const std::uint64_t> forbidden);

}  // namespace boundscope::simd
