#include "core/support/memory.hpp"

#include <malloc.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <limits>
#include <optional>
#include <string>
#include <string_view>

namespace boundscope {
namespace {

constexpr std::size_t unlimited_bytes = std::numeric_limits<std::size_t>::max() / 4;

struct ProcessSize {
    std::size_t mapped = 0;
    std::size_t resident = 0;
};

ProcessSize process_size() {
    ProcessSize pages;
    std::ifstream("/proc/self/statm") >> pages.mapped >> pages.resident;
    const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
    return {pages.mapped * page, pages.resident * page};
}

/// The number after `label` in a system file; without a label, the number that the file begins with.
std::optional<std::size_t> system_figure(const std::string& path, std::string_view label = {}) {
    std::ifstream file(path);
    std::string word;
    while (!label.empty() && file >> word && word != label) {
    }
    std::size_t figure = 0;
    return file >> figure ? std::optional(figure) : std::nullopt;
}

std::size_t remaining(std::size_t limit, std::size_t used) {
    return limit > used ? limit - used : 0;
}

/// Containers and cluster jobs are limited by a control group, or by one of its ancestors.
std::size_t free_in_control_group() {
    std::string group;
    std::ifstream groups("/proc/self/cgroup");
    for (std::string line; std::getline(groups, line);) {
        if (line.starts_with("0::")) group = line.substr(3);
    }
    std::size_t least = unlimited_bytes;
    for (;; group.resize(group.rfind('/'))) {
        const std::string folder = "/sys/fs/cgroup" + group;
        if (const auto limit = system_figure(folder + "/memory.max")) {
            least = std::min(least,
                             remaining(*limit, system_figure(folder + "/memory.stat", "anon").value_or(0)));
        }
        if (group.find('/') == std::string::npos) break;
    }
    const auto older_limit = system_figure("/sys/fs/cgroup/memory/memory.limit_in_bytes");
    return older_limit ? std::min(least, remaining(*older_limit, resident_bytes())) : least;
}

std::size_t free_address_space() {
    rlimit limit{};
    if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return unlimited_bytes;
    return remaining(limit.rlim_cur, process_size().mapped);
}

}  // namespace

std::size_t resident_bytes() {
    return process_size().resident;
}

std::size_t free_bytes() {
    const auto kilobytes = system_figure("/proc/meminfo", "MemAvailable:");
    return std::min(
        {kilobytes ? *kilobytes * 1024 : unlimited_bytes, free_in_control_group(), free_address_space()});
}

void release_freed_memory() {
    malloc_trim(0);
}

}  // namespace boundscope
