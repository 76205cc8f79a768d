#include "core/lp/repair.hpp"

#include <algorithm>

namespace boundscope {
namespace {

/// Far beyond any useful weight, and small enough that the rest is computed without cancellation.
constexpr double largest_weight = 16.0;

void drop_unusable(SparseVector& weights) {
    std::size_t kept = 0;
    for (std::size_t i = 0; i < weights.size(); ++i) {
        if (!(weights.values[i] > 0.0)) continue;
        weights.indices[kept] = weights.indices[i];
        weights.values[kept++] = std::min(weights.values[i], largest_weight);
    }
    weights.indices.resize(kept);
    weights.values.resize(kept);
}

void compute_rest(const PackingProgram& program, PackingSolution& solution) {
    solution.rest.assign(program.capacity.begin(), program.capacity.end());
    for (std::size_t i = 0; i < solution.weights.size(); ++i) {
        const SparseView column = (*program.columns)[solution.weights.indices[i]];
        const double weight = solution.weights.values[i];
        for (std::size_t k = 0; k < column.size(); ++k)
            solution.rest[column.indices[k]] -= weight * column.values[k];
    }
}

/// Scales each weight by the worst excess among its own rows, which leaves the other weights alone.
void clip(const PackingProgram& program, PackingSolution& solution) {
    for (std::size_t i = 0; i < solution.weights.size(); ++i) {
        double scale = 1.0;
        for (const Index row : (*program.columns)[solution.weights.indices[i]].indices) {
            const double rest = solution.rest[row];
            if (rest < 0.0) scale = std::min(scale, program.capacity[row] / (program.capacity[row] - rest));
        }
        solution.weights.values[i] *= scale;
    }
}

bool exceeds_rounding(const PackingProgram& program, const PackingSolution& solution) {
    for (std::size_t row = 0; row < solution.rest.size(); ++row) {
        if (solution.rest[row] < -1e-15 * program.capacity[row]) return true;
    }
    return false;
}

}  // namespace

void repair(const PackingProgram& program, PackingSolution& solution) {
    drop_unusable(solution.weights);
    compute_rest(program, solution);
    if (!program.penalties.empty()) return;
    if (exceeds_rounding(program, solution)) {
        clip(program, solution);
        compute_rest(program, solution);
    }
    for (std::size_t row = 0; row < solution.rest.size(); ++row) {
        if (solution.rest[row] < 1e-15 * program.capacity[row]) solution.rest[row] = 0.0;
    }
}

}  // namespace boundscope
