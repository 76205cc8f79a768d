#include "core/lp/packing_lp.hpp"

#include <algorithm>

#include "core/lp/glpk_solver.hpp"
#include "core/lp/repair.hpp"

namespace boundscope {
namespace {

/// Beyond this many entries a dense solve could keep a stop request waiting, and GLPK's sparsity pays.
constexpr std::size_t most_dense_entries = 400'000;

double objective_of(const PackingProgram& program, const PackingSolution& solution) {
    double total = solution.weights.view().dot(program.gains);
    for (std::size_t row = 0; row < program.penalties.size(); ++row) {
        total += program.penalties[row] * std::min(solution.rest[row], 0.0);
    }
    return total;
}

double largest_weight_of(SparseView column, std::span<const double> capacity) {
    double weight = capacity[column.indices[0]] / column.values[0];
    for (std::size_t k = 1; k < column.size(); ++k) {
        weight = std::min(weight, capacity[column.indices[k]] / column.values[k]);
    }
    return weight;
}

}  // namespace

void PackingLp::load(const SparseRows& columns, std::size_t row_count) {
    is_dense_ = engine_ == LpEngine::Auto && columns.row_count() * row_count <= most_dense_entries;
    if (is_dense_) simplex_.load(columns, row_count);
}

const PackingSolution& PackingLp::solve(const PackingProgram& program) {
    if (!is_dense_) {
        solve_with_glpk(program, solution_, budget_);
        repair(program, solution_);
        return solution_;
    }
    const bool is_optimal = simplex_.solve(program, solution_);
    const double promised = solution_.weights.view().dot(program.gains);
    repair(program, solution_);
    // Rounding in a nearly singular basis shows as weights that do not survive repair.
    if (is_optimal && solution_.weights.view().dot(program.gains) >= promised - 1e-6 * std::abs(promised)) {
        return solution_;
    }
    PackingSolution second_opinion;
    solve_with_glpk(program, second_opinion, budget_);
    repair(program, second_opinion);
    if (objective_of(program, second_opinion) > objective_of(program, solution_)) {
        solution_ = std::move(second_opinion);
    }
    return solution_;
}

const PackingSolution& PackingLp::closest_column(const PackingProgram& program) {
    const auto dense = is_dense_ ? simplex_.largest_weights(program.capacity) : std::span<const double>();
    Index closest = 0;
    double largest = 0.0;
    for (Index j = 0; j < program.columns->row_count(); ++j) {
        const double weight =
            is_dense_ ? dense[j] : largest_weight_of((*program.columns)[j], program.capacity);
        // The first of equals wins, whatever the rounding.
        if (weight <= largest * (1.0 + 1e-12)) continue;
        closest = j;
        largest = weight;
    }
    solution_.weights.clear();
    solution_.weights.push_back(closest, largest);
    repair(program, solution_);
    return solution_;
}

}  // namespace boundscope
