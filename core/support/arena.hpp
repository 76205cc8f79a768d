#pragma once

#include <algorithm>
#include <span>

#include "core/support/large_arrays.hpp"

namespace boundscope {

/// Hands out arrays that never move. It grows in modest chunks, so memory rises smoothly towards a limit.
template <class T>
class Arena {
public:
    Arena() = default;
    Arena(Arena&&) noexcept = default;
    Arena& operator=(Arena&&) noexcept = default;

    std::span<T> store(std::span<const T> items) {
        LargeVector<T>& chunk = chunk_with_room(items.size());
        chunk.insert(chunk.end(), items.begin(), items.end());
        return std::span<T>(chunk).last(items.size());
    }

private:
    LargeVector<T>& chunk_with_room(std::size_t count) {
        if (chunks_.empty() || chunks_.back().capacity() - chunks_.back().size() < count) {
            const std::size_t bytes = std::size_t{4096} << std::min<std::size_t>(chunks_.size(), 10);
            chunks_.emplace_back().reserve(std::max(count, bytes / sizeof(T)));
        }
        return chunks_.back();
    }

    std::vector<LargeVector<T>> chunks_;
};

}  // namespace boundscope
