#pragma once

#include "core/simd/rows.hpp"

/// Arithmetic on the top left size x size corner of a table. Vectors need only `size` entries.
namespace boundscope::simd {

/// out = square x vector.
void multiply(Table square, std::size_t size, const double* vector, double* out);

/// out = vector x square.
void premultiply(const double* vector, Table square, std::size_t size, double* out);

/// square += factor x column x row.
void add_outer_product(double* square, std::size_t width, std::size_t size, double factor,
                       const double* column, const double* row);

}  // namespace boundscope::simd
