#pragma once

#include <numeric>

#include "core/model/sparse.hpp"
#include "core/support/hash_index.hpp"

namespace boundscope {

/// Random numbers that cost nothing to seed, so that each node of a parallel loop can have its own.
class Draws {
public:
    Draws(std::uint64_t seed, std::uint64_t stream) : seed_(fold_hash(fold_hash(0, seed), stream)) {}

    std::uint64_t bits() { return fold_hash(fold_hash(seed_, ++count_), seed_); }
    /// Strictly between 0 and 1.
    float share() { return (static_cast<float>(bits() >> 41U) + 0.5F) * 0x1p-23F; }
    double fine_share() { return static_cast<double>(bits() >> 11U) * 0x1p-53; }
    bool by_chance(double chance) { return share() < chance; }
    Index below(std::size_t count) { return static_cast<Index>((bits() >> 16U) % count); }
    /// A place in the weights, of which there must be one. They need not add up to 1.
    Index by_weight(std::span<const double> weights) {
        double left = fine_share() * std::reduce(weights.begin(), weights.end());
        Index place = 0;
        while (place + 1 < weights.size() && (left -= weights[place]) >= 0.0) ++place;
        return place;
    }
    /// There must be another.
    Index other_than(Index taken, Index count) { return (taken + 1 + below(count - 1)) % count; }

private:
    std::uint64_t seed_;
    std::uint64_t count_ = 0;
};

}  // namespace boundscope
