#include "core/simd/squares.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/simd/squares.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace boundscope::simd::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Quad = hn::CappedTag<double, 4>;
constexpr std::size_t quad_lanes = hn::MaxLanes(Quad());

void multiply(Table square, std::size_t size, const double* vector, double* out) {
    const Quad d;
    const std::size_t whole = size / quad_lanes * quad_lanes;
    for (std::size_t j = 0; j < size; ++j) {
        const double* row = square.entries + j * square.width;
        auto sums = hn::Zero(d);
        for (std::size_t i = 0; i < whole; i += quad_lanes) {
            sums = hn::MulAdd(hn::LoadU(d, row + i), hn::LoadU(d, vector + i), sums);
        }
        double sum = hn::GetLane(hn::SumOfLanes(d, sums));
        for (std::size_t i = whole; i < size; ++i) sum += row[i] * vector[i];
        out[j] = sum;
    }
}

void premultiply(const double* vector, Table square, std::size_t size, double* out) {
    const Quad d;
    std::size_t i = 0;
    for (; i + quad_lanes <= size; i += quad_lanes) {
        auto sums = hn::Zero(d);
        for (std::size_t j = 0; j < size; ++j) {
            sums =
                hn::MulAdd(hn::Set(d, vector[j]), hn::LoadU(d, square.entries + j * square.width + i), sums);
        }
        hn::StoreU(sums, d, out + i);
    }
    for (; i < size; ++i) {
        double sum = 0.0;
        for (std::size_t j = 0; j < size; ++j) sum += vector[j] * square.entries[j * square.width + i];
        out[i] = sum;
    }
}

void add_outer_product(double* square, std::size_t width, std::size_t size, double factor,
                       const double* column, const double* row) {
    const Quad d;
    std::size_t i = 0;
    for (; i + quad_lanes <= size; i += quad_lanes) {
        const auto scaled = hn::Mul(hn::Set(d, factor), hn::LoadU(d, row + i));
        for (std::size_t j = 0; j < size; ++j) {
            double* entries = square + j * width + i;
            hn::StoreU(hn::MulAdd(hn::Set(d, column[j]), scaled, hn::LoadU(d, entries)), d, entries);
        }
    }
    for (; i < size; ++i) {
        const double scaled = factor * row[i];
        for (std::size_t j = 0; j < size; ++j) square[j * width + i] += column[j] * scaled;
    }
}

}  // namespace boundscope::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace boundscope::simd {

HWY_EXPORT(multiply);
HWY_EXPORT(premultiply);
HWY_EXPORT(add_outer_product);

void multiply(Table square, std::size_t size, const double* vector, double* out) {
    HWY_DYNAMIC_DISPATCH(multiply)(square, size, vector, out);
}

void premultiply(const double* vector, Table square, std::size_t size, double* out) {
    HWY_DYNAMIC_DISPATCH(premultiply)(vector, square, size, out);
}

void add_outer_product(double* square, std::size_t width, std::size_t size, double factor,
                       const double* column, const double* row) {
    HWY_DYNAMIC_DISPATCH(add_outer_product)(square, width, size, factor, column, row);
}

}  // namespace boundscope::simd
#endif
