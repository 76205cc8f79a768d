#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <vector>

/// All that only Linux can answer. Elsewhere each function falls back on POSIX, or gives nothing.
namespace boundscope::platform {

struct ProcessSize {
    std::size_t mapped = 0;
    std::size_t resident = 0;
};

/// In bytes.
ProcessSize process_size();
std::optional<std::size_t> free_machine_bytes();
void release_freed_memory();

inline constexpr std::size_t huge_page_bytes = std::size_t{2} << 20U;
/// Falls back on small pages, and throws std::bad_alloc.
void* map_huge_pages(std::size_t bytes);
void unmap_huge_pages(void* first, std::size_t bytes);

/// The limits that a container or a cluster job sets, through control groups of version 1 or 2. Those of
/// every ancestor group hold too.
class ControlGroups {
public:
    /// `root` stands for "/", so that a test can bring its own /proc and /sys.
    explicit ControlGroups(const std::filesystem::path& root);
    static const ControlGroups& own();

    /// The file cache counts as free, since the kernel drops it first.
    std::optional<std::size_t> free_bytes() const;
    /// The quota of processor time, rounded up to whole cores.
    std::optional<std::size_t> cores() const;

private:
    std::vector<std::filesystem::path> memory_folders_;
    std::vector<std::filesystem::path> processor_folders_;
};

}  // namespace boundscope::platform
