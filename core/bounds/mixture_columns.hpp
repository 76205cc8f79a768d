#pragma once

#include "core/lp/packing_program.hpp"
#include "core/model/belief.hpp"

namespace boundscope {

/// Sets out the packing program that writes a posterior as a mixture of points: a row for each of its states,
/// and a column for each point. Which points to offer, and what they gain, is for the caller to say.
class MixtureColumns {
public:
    explicit MixtureColumns(Index state_count) : rows_(state_count, no_index) {}

    /// Also removes the columns.
    void set_states(std::span<const Index> states);
    const std::vector<Index>& states() const { return states_; }
    /// Per state of the model, its row or no_index.
    std::span<const Index> rows() const { return rows_; }

    /// Leaves out the point's states that have no row. False, and no column, if none has one.
    bool add(Index id, BeliefView point);
    void clear();
    const SparseRows& columns() const { return columns_; }
    /// The point of each column.
    const std::vector<Index>& ids() const { return ids_; }

    /// The solution's weights by point, and then its positive rest by state.
    void write_mixture(const PackingSolution& solution, SparseVector& mixture) const;

private:
    std::vector<Index> states_;
    std::vector<Index> rows_;
    std::vector<Index> ids_;
    SparseRows columns_;
};

}  // namespace boundscope
