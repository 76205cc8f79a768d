#pragma once

#include <cstddef>
#include <vector>

namespace boundscope {

/// On a cache line; and if it is large, in huge pages where the system has them. A large model's tables are
/// written once or twice, and faulting them in by small pages would take longer than that.
void* allocate_table(std::size_t bytes);
void free_table(void* table, std::size_t bytes);

template <class T>
struct TableAllocator {
    using value_type = T;

    TableAllocator() = default;
    template <class U>
    TableAllocator(const TableAllocator<U>& /*other*/) {}

    T* allocate(std::size_t count) { return static_cast<T*>(allocate_table(count * sizeof(T))); }
    void deallocate(T* items, std::size_t count) { free_table(items, count * sizeof(T)); }
    bool operator==(const TableAllocator&) const = default;
};

}  // namespace boundscope
