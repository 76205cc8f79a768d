#pragma once

#include <cstddef>
#include <span>

#include "core/model/sparse.hpp"

/// Arithmetic on rows of doubles, with the processor's widest instructions chosen at run time.
namespace boundscope::simd {

/// The row length for `count` entries that lets every kernel here work in whole vectors.
constexpr std::size_t padded(std::size_t count) {
    return count <= 4 ? 4 : (count + 7) / 8 * 8;
}

/// Consecutive rows of a padded width.
struct Table {
    const double* entries = nullptr;
    std::size_t width = 0;
};

/// out = the sum of weight x row. The weights' indices are rows of the table, in any order.
void mix_rows(Table table, SparseView weights, double* out);

/// The same for `count` columns from `first` on. The count must be a padded one.
void mix_columns(Table table, std::size_t first, std::size_t count, SparseView weights, double* out);

/// out = base - the sum of weight x row. `out` may be `base`.
void subtract_rows(const double* base, Table table, SparseView weights, double* out);

/// out = 1 / the entrywise maximum of weight x row, for rows 0, 1, ...; at most 1e300.
void invert_row_maxima(Table table, std::span<const double> weights, double* out);

/// Where first x second is largest, if that is above `threshold`; no_index otherwise.
Index largest_product(const double* first, const double* second, std::size_t width, double threshold);

/// out += weight x (value - margin x |value|), over any `count` entries.
void add_products_below(const double* weights, const double* values, std::size_t count, double margin,
                        double* out);

struct Changes {
    double least = 0.0;
    double largest = 0.0;
    /// The largest |after|.
    double magnitude = 0.0;
};

/// The range of after - before, over any `count` entries. Each difference may be off by noise x |after|, in
/// the direction that narrows the range.
Changes changes_between(const double* before, const double* after, std::size_t count, double noise);

/// For each i, out[targets[i]] = the largest entry of the entrywise minimum of the mixtures from limits[i]
/// up to limits[i + 1].
void best_of_mixtures(Table table, const SparseRows& mixtures, std::span<const Index> limits,
                      std::span<const Index> targets, double* out);

/// The lists that an informed backup follows from each state: per observation, its chance and a table row.
struct ObservationLists {
    const SparseRows* chances = nullptr;
    /// The list of state s is row first_list + s.
    std::size_t first_list = 0;
    /// The table row for each entry of `chances`. Without them, it is the state itself.
    const Index* rows = nullptr;
};

/// Zeroed space for observations x width sums, and observations + 1 flags and numbers. It is left zeroed.
struct ObservationScratch {
    double* sums = nullptr;
    Index* is_seen = nullptr;
    Index* seen = nullptr;
};

/// The sum over observations of the largest entry of the sum over states of weight x chance x row.
double informed_value(Table table, SparseView weights, ObservationLists lists, ObservationScratch scratch);

}  // namespace boundscope::simd
