#pragma once

#include <numeric>

#include "core/model/sparse.hpp"

namespace boundscope {

/// For each column of a matrix, the rows that have an entry there: a graph's edges, backward.
class Transposed {
public:
    Transposed(const SparseRows& matrix, std::size_t columns)
        : offsets_(columns + 2, 0), rows_(matrix.entry_count()) {
        for (std::size_t row = 0; row < matrix.row_count(); ++row) {
            for (const Index column : matrix[row].indices) ++offsets_[column + 2];
        }
        std::partial_sum(offsets_.begin(), offsets_.end(), offsets_.begin());
        for (Index row = 0; row < matrix.row_count(); ++row) {
            for (const Index column : matrix[row].indices) rows_[offsets_[column + 1]++] = row;
        }
    }

    std::span<const Index> operator[](Index column) const {
        return std::span(rows_).subspan(offsets_[column], offsets_[column + 1] - offsets_[column]);
    }

    /// Also marks the rows that lead to a marked one. The matrix must be square.
    void spread(std::vector<bool>& marks) const {
        std::vector<Index> waiting;
        for (Index row = 0; row < marks.size(); ++row) {
            if (marks[row]) waiting.push_back(row);
        }
        while (!waiting.empty()) {
            const Index reached = waiting.back();
            waiting.pop_back();
            for (const Index row : (*this)[reached]) {
                if (!marks[row]) waiting.push_back(row);
                marks[row] = true;
            }
        }
    }

private:
    std::vector<std::size_t> offsets_;
    std::vector<Index> rows_;
};

}  // namespace boundscope
