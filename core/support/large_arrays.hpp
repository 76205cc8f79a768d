#pragma once

#include <cstddef>
#include <new>
#include <vector>

namespace boundscope {

/// A large array lies in huge pages where the system has them. Most are written once or twice, and faulting
/// them in by small pages would take longer than that.
void* allocate_array(std::size_t bytes, std::size_t alignment);
void free_array(void* array, std::size_t bytes, std::size_t alignment);

template <class T, std::size_t Alignment>
struct LargeAllocator {
    using value_type = T;
    template <class U>
    struct rebind {  // NOLINT(readability-identifier-naming): the standard library asks for this name
        using other = LargeAllocator<U, Alignment>;
    };

    LargeAllocator() = default;
    template <class U>
    LargeAllocator(const LargeAllocator<U, Alignment>& /*other*/) {}

    T* allocate(std::size_t count) { return static_cast<T*>(allocate_array(count * sizeof(T), Alignment)); }
    void deallocate(T* items, std::size_t count) { free_array(items, count * sizeof(T), Alignment); }
    bool operator==(const LargeAllocator&) const = default;
};

/// For an array that may grow to many megabytes.
template <class T, std::size_t Alignment = alignof(T)>
using LargeVector = std::vector<T, LargeAllocator<T, Alignment>>;

}  // namespace boundscope
