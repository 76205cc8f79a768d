#pragma once

#include "core/simd/rows.hpp"

/// Arithmetic on the top left size x size corner of a table. The rows and the vectors must have room for
/// whole vectors of square_lanes entries. What lies beyond `size` in them is ignored, and in results is
/// undefined.
namespace boundscope::simd {

inline constexpr std::size_t square_lanes = 8;

/// out = square x vector.
void multiply(Table square, std::size_t size, const double* vector, double* out);

/// out = vector x square.
void premultiply(const double* vector, Table square, std::size_t size, double* out);

/// square += factor x column x row.
void add_outer_product(double* square, std::size_t width, std::size_t size, double factor,
                       const double* column, const double* row);

}  // namespace boundscope::simd
