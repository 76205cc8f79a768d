#pragma once

#include <span>

#include "core/model/sparse.hpp"

namespace boundscope {

/// Maximise the sum of gain_j w_j, subject to the sum of w_j column_j <= capacity and w >= 0.
///
/// The columns are beliefs, the capacity is the posterior that they are to make up, and the slacks are its
/// unit beliefs. With `penalties`, row i may be exceeded at penalty_i a unit.
struct PackingProgram {
    /// Column j is row j here. Each has at least one entry, and all entries are positive.
    const SparseRows* columns = nullptr;
    /// Positive.
    std::span<const double> capacity;
    std::span<const double> gains;
    std::span<const double> penalties;
    /// An earlier solution for the same capacity, to start from.
    SparseView hint;
};

struct PackingSolution {
    /// By column, in no order.
    SparseVector weights;
    /// What a further unit of each row's capacity would gain.
    std::vector<double> prices;
    /// Capacity minus the mixture. It is negative only under penalties.
    std::vector<double> rest;
};

}  // namespace boundscope
