#pragma once

#include "core/bounds/mixture_columns.hpp"
#include "core/lp/packing_lp.hpp"
#include "core/solvers/refine/point_table.hpp"

namespace boundscope::refine {

/// Finds a good mixture of points for a posterior by column generation: it solves a small packing program,
/// lets its prices pick more points from the whole table, and solves again. Each thread needs its own.
class Interpolator {
public:
    Interpolator(const PointTable& points, LpEngine engine, Budget* budget);

    /// For when the last budget may be gone.
    void answer_to(Budget& budget) { lp_.answer_to(&budget); }

    /// The point `excluded` is not used: that is the posterior itself, which would teach nothing.
    /// `earlier` are this posterior's mixtures, of which the first is the best for the column.
    /// `resolution` is the gap at the start as a share of the largest value: what is far lighter is
    /// neglected.
    Mixture solve(BeliefView posterior, Index column, std::span<const Mixture> earlier, double resolution,
                  Index excluded);
    /// Completes any weights on points with their rest, and charges for its rounding.
    Mixture complete(BeliefView posterior, SparseVector weights, double resolution);

    /// As Solver::work, and in whole numbers, so that the sum over threads is exact.
    double work() const { return work_; }

private:
    void choose_rows(BeliefView posterior, double resolution);
    bool add_column(Index point);
    void solve_program();
    void price(Index block, std::size_t wanted);
    /// Returns the best score that it drops.
    float keep_best_priced(std::size_t count);

    const PointTable& points_;
    PackingLp lp_;
    Index column_ = 0;
    Index excluded_ = no_index;
    MixtureColumns program_;
    std::vector<Index> heavy_states_;
    std::vector<double> capacities_;
    std::vector<double> penalties_;
    std::vector<double> prices_;
    std::vector<double> gains_;
    SparseVector weights_;
    QueryBuffer unpaid_;
    QueryBuffer inverses_;
    std::vector<std::uint64_t> outside_;
    std::vector<std::pair<float, Index>> best_priced_;
    /// Per state.
    std::vector<double> rest_;
    std::vector<double> masses_;
    double work_ = 0.0;
};

}  // namespace boundscope::refine
