#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/model/belief.hpp"
#include "core/support/arena.hpp"
#include "core/support/hash_index.hpp"

namespace boundscope {

/// Numbers beliefs in order of arrival, merging those that differ by rounding alone.
/// Beliefs of equal support share its list of states. Views stay valid as the set grows.
class BeliefSet {
public:
    /// The most that an entry differs from the one that it was merged with, as a share of it. More would
    /// merge beliefs that took longer ways, and widen every Margin.
    static constexpr double merged_difference = 0x1p-48;

    struct Key {
        std::uint64_t support = 0;
        std::uint64_t belief = 0;
    };
    struct Added {
        Index id = 0;
        bool is_new = false;
    };

    /// Separate from insert, so that threads can hash ahead of the one that inserts.
    static Key key_of(BeliefView belief);

    Added insert(BeliefView belief) { return insert(belief, key_of(belief)); }
    Added insert(BeliefView belief, Key key);
    std::optional<Index> find(BeliefView belief) const;
    void prefetch(Key key) const { belief_index_.prefetch(key.belief); }

    Index size() const { return static_cast<Index>(entries_.size()); }
    BeliefView operator[](Index id) const {
        const std::span<const Index> states = supports_[entries_[id].support];
        return {states, {entries_[id].probabilities, states.size()}};
    }
    Index support_count() const { return static_cast<Index>(supports_.size()); }
    Index support_of(Index id) const { return entries_[id].support; }
    std::span<const Index> support(Index support_id) const { return supports_[support_id]; }

private:
    struct Entry {
        const double* probabilities;
        Index support;
    };

    std::optional<Index> find(BeliefView belief, Key key) const;
    Index intern_support(std::span<const Index> states, std::uint64_t hash);

    Arena<Index> states_;
    Arena<double> probabilities_;
    std::vector<std::span<const Index>> supports_;
    LargeVector<Entry> entries_;
    HashIndex support_index_;
    HashIndex belief_index_;
};

}  // namespace boundscope
