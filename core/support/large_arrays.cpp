#include "core/support/large_arrays.hpp"

#include "core/support/platform.hpp"

namespace boundscope {
namespace {

/// A smaller array would waste too much of its last page.
constexpr std::size_t least_huge_bytes = 2 * platform::huge_page_bytes;

}  // namespace

void* allocate_array(std::size_t bytes, std::size_t alignment) {
    if (bytes >= least_huge_bytes) return platform::map_huge_pages(bytes);
    if (alignment <= __STDCPP_DEFAULT_NEW_ALIGNMENT__) return ::operator new(bytes);
    return ::operator new (bytes, std::align_val_t{alignment});
}

void free_array(void* array, std::size_t bytes, std::size_t alignment) {
    if (bytes >= least_huge_bytes)
        platform::unmap_huge_pages(array, bytes);
    else if (alignment <= __STDCPP_DEFAULT_NEW_ALIGNMENT__)
        ::operator delete(array);
    else
        ::operator delete (array, std::align_val_t{alignment});
}

}  // namespace boundscope
