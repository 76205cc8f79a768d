#include "core/model/sparse.hpp"

#include <algorithm>
#include <numeric>

namespace boundscope {

double SparseView::at(Index index) const {
    const auto found = std::lower_bound(indices.begin(), indices.end(), index);
    if (found == indices.end() || *found != index) return 0.0;
    return values[static_cast<std::size_t>(found - indices.begin())];
}

double SparseView::sum() const {
    return std::reduce(values.begin(), values.end(), 0.0);
}

double SparseView::dot(std::span<const double> dense) const {
    double total = 0.0;
    for (std::size_t i = 0; i < size(); ++i) total += values[i] * dense[indices[i]];
    return total;
}

SparseVector SparseVector::copy_of(SparseView view) {
    return {{view.indices.begin(), view.indices.end()}, {view.values.begin(), view.values.end()}};
}

SparseVector SparseVector::from_dense(std::span<const double> dense) {
    SparseVector sparse;
    for (Index i = 0; i < dense.size(); ++i) {
        if (dense[i] != 0.0) sparse.push_back(i, dense[i]);
    }
    return sparse;
}

void SparseRows::reserve(std::size_t rows, std::size_t entries) {
    offsets_.reserve(rows + 1);
    indices_.reserve(entries);
    values_.reserve(entries);
}

void SparseRows::append_row(SparseView row) {
    indices_.insert(indices_.end(), row.indices.begin(), row.indices.end());
    values_.insert(values_.end(), row.values.begin(), row.values.end());
    end_row();
}

void SparseRows::clear() {
    offsets_.assign(1, 0);
    indices_.clear();
    values_.clear();
}

std::size_t SparseRows::byte_count() const {
    return offsets_.size() * sizeof(std::size_t) + entry_count() * (sizeof(Index) + sizeof(double));
}

}  // namespace boundscope
