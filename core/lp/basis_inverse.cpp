#include "core/lp/basis_inverse.hpp"

#include <algorithm>

namespace boundscope {

void BasisInverse::reset(std::size_t most) {
    size_ = 0;
    stride_ = room_for(most);
    if (pivot_line_.size() < 2 * stride_) pivot_line_.resize(2 * stride_);
    if (entries_.size() < most * stride_) entries_.resize(most * stride_);
}

void BasisInverse::multiply(const double* vector, double* out) const {
    simd::multiply({entries_.data(), stride_}, size_, vector, out);
}

void BasisInverse::premultiply(const double* vector, double* out) const {
    simd::premultiply(vector, {entries_.data(), stride_}, size_, out);
}

void BasisInverse::grow(const double* u, const double* v, double pivot) {
    const double inverse = 1.0 / pivot;
    simd::add_outer_product(entries_.data(), stride_, size_, inverse, u, v);
    double* last = row(size_);
    for (std::size_t i = 0; i < size_; ++i) {
        row(i)[size_] = -u[i] * inverse;
        last[i] = -v[i] * inverse;
    }
    last[size_++] = inverse;
}

void BasisInverse::replace_column(std::size_t basic, const double* u) {
    const double inverse = 1.0 / u[basic];
    std::copy_n(row(basic), size_, pivot_line_.data());
    simd::add_outer_product(entries_.data(), stride_, size_, -inverse, u, pivot_line_.data());
    for (std::size_t i = 0; i < size_; ++i) row(basic)[i] = pivot_line_[i] * inverse;
}

void BasisInverse::replace_row(std::size_t tight, const double* v) {
    const double inverse = 1.0 / v[tight];
    for (std::size_t j = 0; j < size_; ++j) pivot_line_[j] = at(j, tight);
    simd::add_outer_product(entries_.data(), stride_, size_, -inverse, pivot_line_.data(), v);
    for (std::size_t j = 0; j < size_; ++j) row(j)[tight] = pivot_line_[j] * inverse;
}

void BasisInverse::shrink(std::size_t basic, std::size_t tight) {
    double* column = pivot_line_.data() + size_;
    std::copy_n(row(basic), size_, pivot_line_.data());
    for (std::size_t j = 0; j < size_; ++j) column[j] = at(j, tight);
    simd::add_outer_product(entries_.data(), stride_, size_, -1.0 / at(basic, tight), column,
                            pivot_line_.data());
    --size_;
    if (basic != size_) std::copy_n(row(size_), size_ + 1, row(basic));
    for (std::size_t j = 0; j < size_; ++j) row(j)[tight] = at(j, size_);
}

}  // namespace boundscope
