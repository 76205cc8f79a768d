#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "core/simd/rows.hpp"
#include "core/support/aligned_vector.hpp"

namespace boundscope {

/// Q(row, action), where a row is a state or a belief. Rows are filled up with copies of their last action,
/// so that vector instructions can take the maximum over a whole row.
class QTable {
public:
    QTable() = default;
    QTable(std::size_t rows, Index actions, double value)
        : actions_(actions), width_(simd::padded(actions)), entries_(rows * width_, value) {}

    /// From rows of exactly `actions` entries each.
    static QTable from_rows(std::span<const double> values, Index actions) {
        QTable table(0, actions, 0.0);
        for (std::size_t first = 0; first < values.size(); first += actions)
            table.append(values.subspan(first, actions));
        return table;
    }
    static std::size_t bytes_for(std::size_t rows, Index actions) {
        return rows * simd::padded(actions) * sizeof(double);
    }

    Index action_count() const { return actions_; }
    std::size_t row_count() const { return entries_.size() / width_; }
    std::span<const double> operator[](std::size_t row) const {
        return {entries_.data() + row * width_, actions_};
    }
    double best(std::size_t row) const { return std::ranges::max((*this)[row]); }

    void set(std::size_t row, Index action, double value) {
        double* entries = entries_.data() + row * width_;
        entries[action] = value;
        if (action + 1 == actions_) std::fill(entries + actions_, entries + width_, value);
    }
    void append(std::span<const double> values) {
        entries_.insert(entries_.end(), values.begin(), values.end());
        if (width_ > actions_) entries_.insert(entries_.end(), width_ - actions_, values.back());
    }

    void reserve(std::size_t rows) { entries_.reserve(rows * width_); }
    void append_filled(double value) { entries_.insert(entries_.end(), width_, value); }
    QTable first_rows(std::size_t rows) const {
        QTable part(0, actions_, 0.0);
        part.entries_.assign(entries_.data(), entries_.data() + rows * width_);
        return part;
    }

    /// Per action, the sum of weight x Q(row, action).
    std::vector<double> mixed(SparseView weights) const {
        std::vector<double> values(width_);
        simd::mix_rows(table(), weights, values.data());
        values.resize(actions_);
        return values;
    }

    simd::Table table() const { return {entries_.data(), width_}; }
    std::span<double> entries() { return entries_; }
    std::span<const double> entries() const { return entries_; }

private:
    Index actions_ = 1;
    std::size_t width_ = simd::padded(1);
    AlignedVector<double> entries_;
};

/// The first of the largest.
inline Index best_action(std::span<const double> values) {
    return static_cast<Index>(std::max_element(values.begin(), values.end()) - values.begin());
}

}  // namespace boundscope
