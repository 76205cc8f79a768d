#pragma once

#include "core/lp/dense_simplex.hpp"
#include "core/lp/lp_engine.hpp"
#include "core/support/budget.hpp"

namespace boundscope {

/// Solves packing programs with the right engine, and repairs the answer. Each thread needs its own.
class PackingLp {
public:
    explicit PackingLp(LpEngine engine, Budget* budget = nullptr) : engine_(engine), budget_(budget) {}

    void answer_to(Budget* budget) { budget_ = budget; }
    /// Call whenever the columns of the programs to come have changed.
    void load(const SparseRows& columns, std::size_t row_count);

    /// The weights are always safe to use. The result is valid until the next call.
    const PackingSolution& solve(const PackingProgram& program);
    /// The one column that can take the largest weight, with that weight. Gains play no part.
    const PackingSolution& closest_column(const PackingProgram& program);

private:
    LpEngine engine_;
    Budget* budget_;
    bool is_dense_ = false;
    DenseSimplex simplex_;
    PackingSolution solution_;
};

}  // namespace boundscope
