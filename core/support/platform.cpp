#include "core/support/platform.hpp"

#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <memory>
#include <sstream>
#include <string>

#include "core/support/numbers.hpp"

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace boundscope::platform {
namespace {

namespace fs = std::filesystem;

std::size_t in_whole_pages(std::size_t bytes) {
    const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
    return (bytes + page - 1) / page * page;
}

std::vector<std::string> fields_of(const std::string& line, char separator) {
    std::vector<std::string> fields;
    std::istringstream text(line);
    for (std::string field; std::getline(text, field, separator);) fields.push_back(field);
    return fields;
}

/// The count that follows `label` in a system file, or that is `skipped` words from its start. "max" and "-1"
/// stand for no limit, and give nothing.
std::optional<std::size_t> system_figure(const fs::path& path, std::string_view label = {}, int skipped = 0) {
    std::ifstream file(path);
    std::string word;
    while (!label.empty() && file >> word && word != label) {
    }
    for (; skipped > 0; --skipped) file >> word;
    return file >> word ? parse_count(word) : std::nullopt;
}

void keep_least(std::optional<std::size_t>& least, std::optional<std::size_t> figure) {
    if (figure && (!least || *figure < *least)) least = figure;
}

bool lists(const std::string& commas, std::string_view item) {
    return std::ranges::count(fields_of(commas, ','), item) > 0;
}

/// The process's group in the hierarchy of version 1 that has the controller; without one, in that of
/// version 2.
std::optional<fs::path> group_in(const fs::path& root, std::string_view controller) {
    std::ifstream groups(root / "proc/self/cgroup");
    for (std::string line; std::getline(groups, line);) {
        const std::size_t first = line.find(':') + 1;
        const std::size_t second = line.find(':', first);
        if (second == std::string::npos) continue;
        const std::string controllers = line.substr(first, second - first);
        if (controller.empty() ? controllers.empty() : lists(controllers, controller))
            return line.substr(second + 1);
    }
    return std::nullopt;
}

/// The folders of the process's groups and of their ancestors, as far up as they are mounted.
std::vector<fs::path> group_folders(const fs::path& root, std::string_view controller) {
    std::vector<fs::path> folders;
    std::ifstream mounts(root / "proc/self/mountinfo");
    for (std::string line; std::getline(mounts, line);) {
        // "ID PARENT DEVICE TOP FOLDER ... - TYPE SOURCE OPTIONS", where TOP is the group that FOLDER shows.
        const std::vector<std::string> fields = fields_of(line, ' ');
        if (fields.size() < 10) continue;
        const std::string& type = fields[fields.size() - 3];
        if (type != "cgroup2" && (type != "cgroup" || !lists(fields.back(), controller))) continue;
        const std::optional<fs::path> group = group_in(root, type == "cgroup" ? controller : "");
        if (!group) continue;
        const fs::path below = group->lexically_relative(fields[3]);
        if (below.empty() || *below.begin() == "..") continue;
        folders.push_back(root / fs::path(fields[4]).relative_path());
        for (const fs::path& step : below) {
            if (step != ".") folders.push_back(folders.back() / step);
        }
    }
    return folders;
}

std::optional<std::size_t> free_in_group(const fs::path& folder) {
    const fs::path statistics = folder / "memory.stat";
    std::optional<std::size_t> limit;
    // Past memory.high the kernel does not kill a process, but all but stops it.
    for (const char* file : {"memory.max", "memory.high", "memory.limit_in_bytes"})
        keep_least(limit, system_figure(folder / file));
    if (!limit) return std::nullopt;
    keep_least(limit, system_figure(statistics, "hierarchical_memory_limit"));  // of ancestors out of sight
    const auto in_use = [&](std::string_view version_1, std::string_view version_2) {
        const std::optional<std::size_t> total = system_figure(statistics, version_1);
        return total ? *total : system_figure(statistics, version_2).value_or(0);
    };
    return *limit - std::min(*limit, in_use("total_rss", "anon") + in_use("total_shmem", "shmem"));
}

std::optional<std::size_t> cores_of(std::optional<std::size_t> quota, std::optional<std::size_t> period) {
    if (!quota || period.value_or(0) == 0) return std::nullopt;
    return std::max<std::size_t>((*quota + *period - 1) / *period, 1);
}

std::size_t page_bytes() {
    return static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
}

}  // namespace

ProcessSize process_size() {
    ProcessSize pages;
    std::ifstream file("/proc/self/statm");
    if (file >> pages.mapped >> pages.resident)
        return {pages.mapped * page_bytes(), pages.resident * page_bytes()};
#ifdef __APPLE__
    constexpr std::size_t unit = 1;
#else
    constexpr std::size_t unit = 1024;
#endif
    // POSIX knows only the peak.
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    const std::size_t peak = static_cast<std::size_t>(usage.ru_maxrss) * unit;
    return {peak, peak};
}

std::optional<std::size_t> free_machine_bytes() {
    if (const auto kilobytes = system_figure("/proc/meminfo", "MemAvailable:")) return *kilobytes * 1024;
#ifdef _SC_PHYS_PAGES
    // A guess: other programs hold half of the memory.
    if (const long pages = sysconf(_SC_PHYS_PAGES); pages > 0)
        return static_cast<std::size_t>(pages) / 2 * page_bytes();
#endif
    return std::nullopt;
}

void release_freed_memory() {
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}

/// A huge page must begin at a multiple of its size, so more is mapped, and both ends are given back.
void* map_huge_pages(std::size_t bytes) {
    const std::size_t kept = in_whole_pages(bytes);
    std::size_t room = kept + huge_page_bytes;
    void* mapped = mmap(nullptr, room, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapped == MAP_FAILED) throw std::bad_alloc();
    void* first = mapped;
    std::align(huge_page_bytes, kept, first, room);
    if (first != mapped) munmap(mapped, kept + huge_page_bytes - room);
    munmap(static_cast<char*>(first) + kept, room - kept);
#ifdef MADV_HUGEPAGE
    madvise(first, kept, MADV_HUGEPAGE);
#endif
    return first;
}

void unmap_huge_pages(void* first, std::size_t bytes) {
    munmap(first, in_whole_pages(bytes));
}

ControlGroups::ControlGroups(const fs::path& root)
    : memory_folders_(group_folders(root, "memory")), processor_folders_(group_folders(root, "cpu")) {}

const ControlGroups& ControlGroups::own() {
    static const ControlGroups groups("/");
    return groups;
}

std::optional<std::size_t> ControlGroups::free_bytes() const {
    std::optional<std::size_t> least;
    for (const fs::path& folder : memory_folders_) keep_least(least, free_in_group(folder));
    return least;
}

std::optional<std::size_t> ControlGroups::cores() const {
    std::optional<std::size_t> least;
    for (const fs::path& folder : processor_folders_) {
        keep_least(least,
                   cores_of(system_figure(folder / "cpu.max"), system_figure(folder / "cpu.max", {}, 1)));
        keep_least(least, cores_of(system_figure(folder / "cpu.cfs_quota_us"),
                                   system_figure(folder / "cpu.cfs_period_us")));
    }
    return least;
}

}  // namespace boundscope::platform
