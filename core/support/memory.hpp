#pragma once

#include <cstddef>

namespace boundscope {

inline constexpr std::size_t megabyte = std::size_t{1} << 20U;
/// What the program itself takes, which a user's limit is meant to include.
inline constexpr std::size_t baseline_bytes = 8 * megabyte;

std::size_t resident_bytes();

/// How much more this process can take: the least of what the machine, its control group and ulimit allow.
std::size_t free_bytes();

/// Returns freed memory to the system, so that the next run's growth is measured from what is really in use.
void release_freed_memory();

}  // namespace boundscope
