#include "core/bounds/mixture_columns.hpp"

namespace boundscope {

void MixtureColumns::set_states(std::span<const Index> states) {
    for (const Index state : states_) rows_[state] = no_index;
    states_.assign(states.begin(), states.end());
    for (Index row = 0; row < states_.size(); ++row) rows_[states_[row]] = row;
    clear();
}

bool MixtureColumns::add(Index id, BeliefView point) {
    const std::size_t entries_before = columns_.entry_count();
    for (std::size_t i = 0; i < point.size(); ++i) {
        if (const Index row = rows_[point.indices[i]]; row != no_index)
            columns_.push_back(row, point.values[i]);
    }
    if (columns_.entry_count() == entries_before) return false;
    columns_.end_row();
    ids_.push_back(id);
    return true;
}

void MixtureColumns::clear() {
    ids_.clear();
    columns_.clear();
}

void MixtureColumns::write_mixture(const PackingSolution& solution, SparseVector& mixture) const {
    mixture.clear();
    for (std::size_t i = 0; i < solution.weights.size(); ++i)
        mixture.push_back(ids_[solution.weights.indices[i]], solution.weights.values[i]);
    for (std::size_t row = 0; row < states_.size(); ++row) {
        if (solution.rest[row] > 0.0) mixture.push_back(states_[row], solution.rest[row]);
    }
}

}  // namespace boundscope
