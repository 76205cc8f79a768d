#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <vector>

#include "core/simd/tiles.hpp"
#include "core/solvers/block_model.hpp"
#include "core/support/aligned_vector.hpp"

namespace boundscope {

/// Penalties may not fit a float, and denormal floats are slow.
inline float search_float(double value) {
    return std::abs(value) < 1e-30 ? 0.0F : static_cast<float>(std::clamp(value, -1e30, 1e30));
}

/// The alpha vectors or the beliefs of one block, as tiles of floats for searching.
class SearchTiles {
public:
    explicit SearchTiles(Block block) : block_(block) {}
    /// A copy shares the tiles until either writes one. Nothing else may use the original meanwhile.
    SearchTiles(const SearchTiles& other);
    SearchTiles& operator=(const SearchTiles&) = delete;
    SearchTiles(SearchTiles&&) noexcept = default;
    SearchTiles& operator=(SearchTiles&&) noexcept = default;
    ~SearchTiles() = default;

    /// Both return the slot. Ids must ascend if first_slot_from is to be used.
    std::size_t append_vector(Index id, std::span<const double> values, double scale);
    std::size_t append_belief(Index id, BeliefView belief);
    /// For vectors only.
    void keep_first(std::size_t count) { ids_.resize(count); }
    void clear() {
        ids_.clear();
        supports_.clear();
    }

    Block block() const { return block_; }
    std::size_t size() const { return ids_.size(); }
    std::size_t tile_count() const { return (size() + simd::tile_lanes - 1) / simd::tile_lanes; }
    const std::vector<Index>& ids() const { return ids_; }
    std::size_t first_slot_from(Index id) const;

    const float* tile(std::size_t number) const { return tiles_[number]->data(); }
    /// The lanes of a tile that hold one of the slots from `first_slot` on.
    std::uint64_t lanes_from(std::size_t tile, std::size_t first_slot) const;
    /// For beliefs: marks the block's states that `belief` lacks, and finds the lanes that have none of them.
    void mark_outside(BeliefView belief, std::vector<std::uint64_t>& outside) const;
    std::uint64_t lanes_inside(std::size_t tile, std::span<const std::uint64_t> outside) const {
        return simd::lanes_avoiding(supports_.data() + tile * simd::tile_lanes * support_words(), outside);
    }

private:
    std::size_t support_words() const { return (std::size_t{block_.size} + 63) / 64; }
    /// The new slot's entry for the first state.
    float* append(Index id);

    Block block_;
    std::vector<std::shared_ptr<AlignedVector<float>>> tiles_;
    /// Whether a copy may be reading the tile, which is then copied before it is written.
    mutable std::vector<bool> is_shared_;
    AlignedVector<std::uint64_t> supports_;
    std::vector<Index> ids_;
};

/// A belief's entries as a query, with states counted from the first of their block.
struct QueryBuffer {
    std::vector<Index> states;
    std::vector<float> weights;

    void clear() {
        states.clear();
        weights.clear();
    }
    void push_back(Index state, double weight) {
        states.push_back(state);
        weights.push_back(search_float(weight));
    }
    simd::Query query() const { return {states, weights}; }
};

template <class Visit>
void for_each_lane(std::uint64_t lanes, Visit visit) {
    for (; lanes != 0; lanes &= lanes - 1) visit(static_cast<std::size_t>(std::countr_zero(lanes)));
}

}  // namespace boundscope
