#pragma once

#include "core/simd/rows.hpp"

/// The pivots of a revised simplex with an explicit inverse. Each loop is one kernel, since in programs of
/// ten rows the calls between small kernels would take longer than the arithmetic.
namespace boundscope::simd {

inline constexpr std::size_t panel_columns = 8;

/// Maximise gains . x, subject to matrix x = capacity and x >= 0.
struct Basis {
    std::size_t rows = 0;
    /// The rows, filled up with zeros to a multiple of panel_columns.
    std::size_t height = 0;

    /// The matrix, panel_columns at a time. Each panel lists the rows in which one of its columns has an
    /// entry, from panel_starts[i] to panel_starts[i + 1], with panel_columns entries for each.
    std::size_t panel_count = 0;
    const Index* panel_starts = nullptr;
    const Index* panel_rows = nullptr;
    const double* entries = nullptr;

    /// By place in the basis: its column, its value, and the squared length of its row of the inverse.
    Index* columns = nullptr;
    double* values = nullptr;
    double* lengths = nullptr;
    /// For each row, `height` entries by place.
    double* inverse = nullptr;
    /// By column.
    double* reduced_gains = nullptr;
    /// Gains within this of 0 count as 0, and so do values within a hundredth of it.
    double tolerance = 0.0;

    /// Scratch: by column, and twice `height`.
    double* pivot_row = nullptr;
    double* lines = nullptr;
};

/// Both set the values for `capacity`, and pivot to the optimum. They count `pivots_left` down, and return
/// false where those do not do, or there is no safe pivot. The first needs values that are not negative, and
/// the second gains that are not positive.
bool pivot_primally(const Basis& basis, const double* capacity, std::size_t& pivots_left);
bool pivot_dually(const Basis& basis, const double* capacity, std::size_t& pivots_left);

}  // namespace boundscope::simd
