#include "core/solvers/search_tiles.hpp"

#include <algorithm>
#include <cmath>

namespace boundscope {

SearchTiles::SearchTiles(const SearchTiles& other)
    : block_(other.block_),
      tiles_(other.tiles_),
      is_shared_(tiles_.size(), true),
      supports_(other.supports_),
      ids_(other.ids_) {
    other.is_shared_ = is_shared_;
}

float* SearchTiles::append(Index id) {
    const std::size_t slot = ids_.size();
    const std::size_t tile = slot / simd::tile_lanes;
    if (tile == tiles_.size()) {
        tiles_.push_back(std::make_shared<AlignedVector<float>>(block_.size * simd::tile_lanes, 0.0F));
        is_shared_.push_back(false);
    } else if (is_shared_[tile]) {
        tiles_[tile] = std::make_shared<AlignedVector<float>>(*tiles_[tile]);
        is_shared_[tile] = false;
    }
    ids_.push_back(id);
    return tiles_[tile]->data() + slot % simd::tile_lanes;
}

std::size_t SearchTiles::append_vector(Index id, std::span<const double> values, double scale) {
    float* entries = append(id);
    for (std::size_t state = 0; state < values.size(); ++state)
        entries[state * simd::tile_lanes] = search_float(values[state] * scale);
    return size() - 1;
}

std::size_t SearchTiles::append_belief(Index id, BeliefView belief) {
    float* entries = append(id);
    if (size() % simd::tile_lanes == 1) std::fill_n(entries, block_.size * simd::tile_lanes, 0.0F);
    const std::size_t slot = size() - 1;
    supports_.resize(tile_count() * simd::tile_lanes * support_words(), 0);
    std::uint64_t* support =
        supports_.data() + (slot - slot % simd::tile_lanes) * support_words() + slot % simd::tile_lanes;
    for (std::size_t i = 0; i < belief.size(); ++i) {
        const Index local = belief.indices[i] - block_.first;
        entries[local * simd::tile_lanes] = search_float(belief.values[i]);
        support[local / 64 * simd::tile_lanes] |= std::uint64_t{1} << (local % 64);
    }
    return slot;
}

void SearchTiles::mark_outside(BeliefView belief, std::vector<std::uint64_t>& outside) const {
    outside.assign(support_words(), ~std::uint64_t{0});
    for (const Index state : belief.indices) {
        const Index local = state - block_.first;
        outside[local / 64] &= ~(std::uint64_t{1} << (local % 64));
    }
}

std::size_t SearchTiles::first_slot_from(Index id) const {
    return static_cast<std::size_t>(std::ranges::lower_bound(ids_, id) - ids_.begin());
}

std::uint64_t SearchTiles::lanes_from(std::size_t tile, std::size_t first_slot) const {
    const auto lanes_below = [tile](std::size_t slot) {
        const std::size_t count = slot - std::min(slot, tile * simd::tile_lanes);
        return count >= simd::tile_lanes ? ~std::uint64_t{0} : (std::uint64_t{1} << count) - 1;
    };
    return lanes_below(size()) & ~lanes_below(first_slot);
}

}  // namespace boundscope
