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
inline constexpr unsigned map_side = 1000;
inline constexpr std::size_t map_layers = 16;

/// In the PRISM language. The depths keep recursion far from the end of a thread's stack: brackets in the
/// text, terms once formulas are written out, and single operations.
inline constexpr std::size_t expression_depth = 200;
inline constexpr std::size_t formula_depth = 1000;
inline constexpr std::size_t operation_depth = 5000;
/// The operations of one expression, and the terms of all, with formulas and copied modules written out.
inline constexpr std::size_t expression_size = 1'000'000;
inline constexpr std::size_t terms = 20'000'000;

}  // namespace boundscope::limits
