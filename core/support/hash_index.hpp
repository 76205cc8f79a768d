#pragma once

#include <bit>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>

#include "core/support/large_arrays.hpp"

namespace boundscope {

/// Its high bits, which HashIndex uses, depend on every word so far.
inline std::uint64_t fold_hash(std::uint64_t hash, std::uint64_t word) {
    return (std::rotl(hash, 23) ^ word) * 0x9E3779B97F4A7C15ULL;
}

inline std::uint64_t hash_words(std::span<const std::uint32_t> words) {
    std::uint64_t hash = words.size();
    for (const std::uint32_t word : words) hash = fold_hash(hash, word);
    return fold_hash(hash, 1);
}

/// Finds the numbers of items that are stored elsewhere, in 8 bytes a slot: a node-based set would take more
/// memory than the millions of small beliefs that it indexes.
class HashIndex {
public:
    template <class Matches>
    std::optional<std::uint32_t> find(std::uint64_t hash, Matches matches) const {
        const std::uint32_t tag = tag_of(hash);
        for (std::size_t at = home(tag); slots_[at].id != vacant; at = after(at)) {
            if (slots_[at].tag == tag && matches(slots_[at].id)) return slots_[at].id;
        }
        return std::nullopt;
    }

    void insert(std::uint64_t hash, std::uint32_t id) {
        if (2 * ++count_ > slots_.size()) {
            for (const Slot slot : std::exchange(slots_, LargeVector<Slot>(2 * slots_.size()))) {
                if (slot.id != vacant) place(slot);
            }
        }
        place({tag_of(hash), id});
    }

    void prefetch(std::uint64_t hash) const { __builtin_prefetch(&slots_[home(tag_of(hash))]); }

private:
    static constexpr std::uint32_t vacant = ~std::uint32_t{0};
    struct Slot {
        std::uint32_t tag = 0;
        std::uint32_t id = vacant;
    };

    static std::uint32_t tag_of(std::uint64_t hash) { return static_cast<std::uint32_t>(hash >> 32U); }
    std::size_t home(std::uint32_t tag) const { return (std::uint64_t{tag} * slots_.size()) >> 32U; }
    std::size_t after(std::size_t at) const { return (at + 1) & (slots_.size() - 1); }
    void place(Slot slot) {
        std::size_t at = home(slot.tag);
        while (slots_[at].id != vacant) at = after(at);
        slots_[at] = slot;
    }

    LargeVector<Slot> slots_ = LargeVector<Slot>(16);
    std::size_t count_ = 0;
};

}  // namespace boundscope
