#pragma once

#include <cstddef>

/// Past these a file is refused before anything is allocated for it.
namespace boundscope::limits {

inline constexpr std::size_t states = 5'000'000;
inline constexpr std::size_t actions = 1'000'000;
inline constexpr std::size_t observations = 5'000'000;
/// In each of the transition and observation tables.
inline constexpr std::size_t non_zeros = 200'000'000;
inline constexpr std::size_t text_bytes = std::size_t{2} << 30U;
inline constexpr std::size_t xml_depth = 200;

}  // namespace boundscope::limits
