#include "core/solvers/shelf.hpp"

#include <algorithm>
#include <cmath>

namespace boundscope {
namespace {

/// Denormal floats are slow.
float flushed(double value) {
    return std::abs(value) < 1e-24 ? 0.0F : static_cast<float>(value);
}

}  // namespace

float* Shelf::append(Index id) {
    const std::size_t slot = ids_.size();
    ids_.push_back(id);
    if (tiles_.size() < tile_count()) tiles_.emplace_back(block_.size * simd::tile_lanes, 0.0F);
    return tiles_[slot / simd::tile_lanes].data() + slot % simd::tile_lanes;
}

std::size_t Shelf::append_vector(Index id, std::span<const double> values, double scale) {
    float* entries = append(id);
    for (std::size_t state = 0; state < values.size(); ++state)
        entries[state * simd::tile_lanes] = flushed(values[state] * scale);
    return size() - 1;
}

std::size_t Shelf::append_belief(Index id, BeliefView belief) {
    float* entries = append(id);
    if (size() % simd::tile_lanes == 1) std::fill_n(entries, block_.size * simd::tile_lanes, 0.0F);
    for (std::size_t i = 0; i < belief.size(); ++i) {
        entries[(belief.indices[i] - block_.first) * simd::tile_lanes] = flushed(belief.values[i]);
    }
    return size() - 1;
}

std::size_t Shelf::first_slot_from(Index id) const {
    return static_cast<std::size_t>(std::ranges::lower_bound(ids_, id) - ids_.begin());
}

std::uint64_t Shelf::lanes_from(std::size_t tile, std::size_t first_slot) const {
    const auto lanes_below = [tile](std::size_t slot) {
        const std::size_t count = slot - std::min(slot, tile * simd::tile_lanes);
        return count >= simd::tile_lanes ? ~std::uint64_t{0} : (std::uint64_t{1} << count) - 1;
    };
    return lanes_below(size()) & ~lanes_below(first_slot);
}

}  // namespace boundscope
