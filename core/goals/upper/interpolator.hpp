#pragma once

#include "core/bounds/mixture_columns.hpp"
#include "core/goals/upper/point_table.hpp"
#include "core/lp/packing_lp.hpp"

namespace boundscope::goals {

/// Weights on rows that make up a posterior: first its points, then what they leave to its states.
using Mixture = SparseVector;

/// Completes weights on points whose states the posterior has. They are scaled down if they do not fit.
Mixture mixture_of(const PointTable& table, BeliefView posterior, SparseVector weights);

/// Writes posteriors as mixtures of a table's points. Each thread needs its own. A result is empty where no
/// point helps.
class Interpolator {
public:
    Interpolator(const PointTable& table, LpEngine engine, Budget* budget);

    /// The mixture that gains most, by a linear program. It begins with the points of `earlier`, and looks
    /// for more at most `pricings` times.
    Mixture best(BeliefView posterior, Index aim, std::span<const Mixture> earlier, int pricings);
    /// As much as fits of the one point that gains most: SARSOP's sawtooth.
    Mixture single(BeliefView posterior, Index aim);

    double work() const { return work_; }

private:
    bool select(BeliefView posterior, Index aim);
    void price(std::size_t wanted);
    bool add_column(Index point);
    void solve_program();

    const PointTable& table_;
    PackingLp lp_;
    MixtureColumns program_;
    BeliefView posterior_;
    Index aim_ = 0;
    const SearchTiles* tiles_ = nullptr;
    const float* tile_gains_ = nullptr;
    /// What the floats are in units of.
    double unit_ = 1.0;
    std::vector<Index> places_;
    std::vector<std::uint64_t> outside_;
    QueryBuffer inverses_;
    QueryBuffer costs_;
    std::vector<std::pair<float, Index>> priced_;
    std::vector<double> gains_;
    std::vector<double> scaled_gains_;
    SparseVector weights_;
    double work_ = 0.0;
};

}  // namespace boundscope::goals
