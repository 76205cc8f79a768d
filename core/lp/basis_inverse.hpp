#pragma once

#include <span>
#include <vector>

#include "core/simd/squares.hpp"
#include "core/support/aligned_vector.hpp"

namespace boundscope {

/// M, the inverse of the square matrix where the basic columns meet the tight rows. Slack rows need no
/// inverting, so it stays as small as the number of beliefs in the mixture.
///
/// Its rows follow the basic columns and its columns the tight rows. In the updates, u = M x (the entering
/// column's tight entries), and v = (the new tight row's basic entries) x M.
class BasisInverse {
public:
    /// The length that every vector here must have room for.
    static std::size_t room_for(std::size_t most) {
        return (most + simd::square_lanes - 1) / simd::square_lanes * simd::square_lanes;
    }

    /// Empties it, with room for `most` rows.
    void reset(std::size_t most);
    std::size_t size() const { return size_; }
    double at(std::size_t basic, std::size_t tight) const { return entries_[basic * stride_ + tight]; }

    /// out = M x vector.
    void multiply(const double* vector, double* out) const;
    /// out = vector x M.
    void premultiply(const double* vector, double* out) const;

    void grow(const double* u, const double* v, double pivot);
    void replace_column(std::size_t basic, const double* u);
    void replace_row(std::size_t tight, const double* v);
    /// The last basic column and the last tight row take the places of those that leave.
    void shrink(std::size_t basic, std::size_t tight);

private:
    double* row(std::size_t basic) { return entries_.data() + basic * stride_; }

    std::size_t size_ = 0;
    std::size_t stride_ = 0;
    AlignedVector<double> entries_;
    std::vector<double> pivot_line_;
};

}  // namespace boundscope
