#include "core/simd/squares.hpp"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/simd/squares.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace boundscope::simd::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Octet = hn::CappedTag<double, square_lanes>;
constexpr std::size_t octet_lanes = hn::MaxLanes(Octet());

void multiply(Table square, std::size_t size, const double* vector, double* out) {
    const Octet d;
    const std::size_t whole = size / octet_lanes * octet_lanes;
    const auto in_tail = hn::FirstN(d, size - whole);
    for (std::size_t j = 0; j < size; ++j) {
        const double* row = square.entries + j * square.width;
        auto sums = hn::Zero(d);
        if (whole < size)
            sums = hn::Mul(hn::IfThenElseZero(in_tail, hn::LoadU(d, row + whole)),
                           hn::IfThenElseZero(in_tail, hn::LoadU(d, vector + whole)));
        for (std::size_t i = 0; i < whole; i += octet_lanes)
            sums = hn::MulAdd(hn::LoadU(d, row + i), hn::LoadU(d, vector + i), sums);
        out[j] = hn::GetLane(hn::SumOfLanes(d, sums));
    }
}

void premultiply(const double* vector, Table square, std::size_t size, double* out) {
    const Octet d;
    for (std::size_t i = 0; i < size; i += octet_lanes) {
        const double* entries = square.entries + i;
        auto even = hn::Zero(d);
        auto odd = hn::Zero(d);
        std::size_t j = 0;
        for (; j + 1 < size; j += 2) {
            even = hn::MulAdd(hn::Set(d, vector[j]), hn::LoadU(d, entries + j * square.width), even);
            odd = hn::MulAdd(hn::Set(d, vector[j + 1]), hn::LoadU(d, entries + (j + 1) * square.width), odd);
        }
        if (j < size)
            even = hn::MulAdd(hn::Set(d, vector[j]), hn::LoadU(d, entries + j * square.width), even);
        hn::StoreU(hn::Add(even, odd), d, out + i);
    }
}

void add_outer_product(double* square, std::size_t width, std::size_t size, double factor,
                       const double* column, const double* row) {
    const Octet d;
    for (std::size_t i = 0; i < size; i += octet_lanes) {
        const auto inside = hn::FirstN(d, std::min(size - i, octet_lanes));
        const auto scaled = hn::Mul(hn::Set(d, factor), hn::IfThenElseZero(inside, hn::LoadU(d, row + i)));
        for (std::size_t j = 0; j < size; ++j) {
            double* entries = square + j * width + i;
            hn::StoreU(hn::MulAdd(hn::Set(d, column[j]), scaled, hn::LoadU(d, entries)), d, entries);
        }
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
