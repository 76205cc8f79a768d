#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "core/support/large_arrays.hpp"

namespace boundscope {

/// The number of a state, action, observation or belief.
using Index = std::uint32_t;
inline constexpr Index no_index = ~Index{0};

/// Non-zero entries, owned by someone else. Beliefs and a model's rows are in ascending order of index, which
/// `at` relies on; lists of weights need not be.
struct SparseView {
    std::span<const Index> indices;
    std::span<const double> values;

    std::size_t size() const { return indices.size(); }
    bool empty() const { return indices.empty(); }
    /// The entry at `index`, or 0.
    double at(Index index) const;
    double sum() const;
    double dot(std::span<const double> dense) const;
};

struct SparseVector {
    std::vector<Index> indices;
    std::vector<double> values;

    static SparseVector copy_of(SparseView view);
    static SparseVector from_dense(std::span<const double> dense);
    static SparseVector unit(Index index) { return {{index}, {1.0}}; }

    void push_back(Index index, double value) {
        indices.push_back(index);
        values.push_back(value);
    }
    void clear() {
        indices.clear();
        values.clear();
    }
    std::size_t size() const { return indices.size(); }
    SparseView view() const { return {indices, values}; }
    operator SparseView() const { return view(); }
    bool operator==(const SparseVector&) const = default;
};

/// A matrix in compressed rows, which grows one row at a time.
class SparseRows {
public:
    void reserve(std::size_t rows, std::size_t entries);
    /// Adds an entry to the row being built.
    void push_back(Index index, double value) {
        indices_.push_back(index);
        values_.push_back(value);
    }
    void end_row() { offsets_.push_back(indices_.size()); }
    void append_row(SparseView row);
    void clear();

    std::size_t row_count() const { return offsets_.size() - 1; }
    std::size_t entry_count() const { return indices_.size(); }
    std::size_t byte_count() const;
    /// How many entries come before this row.
    std::size_t offset(std::size_t row) const { return offsets_[row]; }
    SparseView operator[](std::size_t row) const {
        const std::size_t begin = offsets_[row];
        const std::size_t count = offsets_[row + 1] - begin;
        return {{indices_.data() + begin, count}, {values_.data() + begin, count}};
    }
    bool operator==(const SparseRows&) const = default;

private:
    LargeVector<std::size_t> offsets_{0};
    LargeVector<Index> indices_;
    LargeVector<double> values_;
};

}  // namespace boundscope
