#include "core/bounds/table_memory.hpp"

#include <sys/mman.h>

#include <new>

namespace boundscope {
namespace {

constexpr std::size_t huge_page_bytes = std::size_t{2} << 20U;
/// A smaller table would waste too much of its last page.
constexpr std::size_t least_huge_bytes = 4 * huge_page_bytes;
constexpr std::align_val_t cache_line{64};

}  // namespace

void* allocate_table(std::size_t bytes) {
    if (bytes < least_huge_bytes) return ::operator new(bytes, cache_line);
    void* table = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (table == MAP_FAILED) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
    madvise(table, bytes, MADV_HUGEPAGE);
#endif
    return table;
}

void free_table(void* table, std::size_t bytes) {
    if (bytes < least_huge_bytes)
        ::operator delete(table, cache_line);
    else
        munmap(table, bytes);
}

}  // namespace boundscope
