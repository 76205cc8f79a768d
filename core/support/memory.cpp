#include "core/support/memory.hpp"

#include <sys/resource.h>

#include <algorithm>
#include <limits>

#include "core/support/platform.hpp"

namespace boundscope {
namespace {

constexpr std::size_t unlimited_bytes = std::numeric_limits<std::size_t>::max() / 4;

std::size_t free_address_space() {
    rlimit limit{};
    if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return unlimited_bytes;
    return limit.rlim_cur - std::min<std::size_t>(limit.rlim_cur, platform::process_size().mapped);
}

}  // namespace

std::size_t resident_bytes() {
    return platform::process_size().resident;
}

std::size_t free_bytes() {
    return std::min({platform::free_machine_bytes().value_or(unlimited_bytes),
                     platform::ControlGroups::own().free_bytes().value_or(unlimited_bytes),
                     free_address_space()});
}

void release_freed_memory() {
    platform::release_freed_memory();
}

}  // namespace boundscope
