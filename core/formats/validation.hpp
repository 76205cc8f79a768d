#pragma once

#include <functional>

#include "core/formats/read_context.hpp"
#include "core/model/pomdp.hpp"

namespace boundscope {

/// Normalises the rows of one table, and reports those that are too far from a distribution.
class RowChecker {
public:
    /// `is_transposed` is asked about the matrix of a row whose sum is wrong.
    explicit RowChecker(ReadContext& context, std::function<bool()> is_transposed = {})
        : context_(context), is_transposed_(std::move(is_transposed)) {}

    /// `describe` gives a subject such as "the transitions of action 'a' from state 's'". False after an
    /// error.
    template <class Describe>
    bool normalise(SparseVector& row, std::size_t offset, const Describe& describe) {
        if (row.size() == 1 && row.values[0] == 1.0) return true;
        return normalise_slowly(row, offset, std::cref(describe));
    }
    /// Warns once about all rows that were a little off.
    void finish();

private:
    bool normalise_slowly(SparseVector& row, std::size_t offset,
                          const std::function<std::string()>& describe);

    ReadContext& context_;
    std::function<bool()> is_transposed_;
    std::size_t inexact_rows_ = 0;
    double worst_sum_ = 1.0;
    std::size_t worst_offset_ = 0;
    std::string worst_subject_;
};

/// Whether a matrix would be right, had its numbers been written column by column.
class TransposeCheck {
public:
    TransposeCheck(std::size_t rows, std::size_t columns) : columns_(columns), sums_(rows, 0.0) {}

    void add_row(std::size_t row, SparseView entries);
    bool holds() const;

private:
    std::size_t columns_;
    std::vector<double> sums_;
};

/// Warns of a declared name that looks like several, joined by semicolons, or by commas if it is the only
/// one.
void review_name(ReadContext& context, std::string_view name, bool is_only_name, std::size_t offset);

/// A discount from 0 to 1; otherwise an error.
std::optional<double> read_discount(ReadContext& context, std::string_view word, std::size_t offset);

/// The fully observed values are seen before the first action, so each has its own start belief.
std::vector<StartBelief> split_start(BeliefView start, Index state_count, Index visible_count);

/// Remarks on a valid model: a missing discount, no rewards, unreachable states.
void review_model(ReadContext& context, const Pomdp& model, std::size_t offset, std::size_t discount_offset);

}  // namespace boundscope
