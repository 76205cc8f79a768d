#pragma once

#include <random>

#include "core/solvers/refine/upper_graph.hpp"

namespace boundscope::refine {

/// Discounted probability mass, pushed from the start along the upper bound's greedy choices. It says how
/// much the value at the start would fall per unit that a posterior's value falls.
class Occupancy {
public:
    explicit Occupancy(std::uint64_t seed) : random_(seed) {}

    /// Expands the nodes that it reaches. A mass under `quantum` goes on as a whole quantum or not at all, by
    /// a fair draw, so that deep and thin parts of the graph get their share at a bounded cost.
    void push(UpperGraph& graph, SparseView start, double quantum, Budget& budget);

    /// Those with mass, in order of arrival.
    const std::vector<Index>& nodes() const { return nodes_.reached; }
    const std::vector<Index>& posteriors() const { return posteriors_.reached; }
    double node_mass(Index id) const { return nodes_.totals[id]; }
    double posterior_mass(Index id) const { return posteriors_.totals[id]; }
    double take_work() { return std::exchange(work_, 0.0); }

private:
    struct Masses {
        std::vector<double> totals;
        std::vector<double> waiting;
        std::vector<Index> reached;
        std::vector<Index> queue;

        void reset();
        void add(Index id, double mass);
    };

    /// The mass that goes on, or 0.
    double rounded(double mass, double quantum);

    Masses nodes_;
    Masses posteriors_;
    /// By point x |A| + action, ahead of the draw that decides whether the node is worth expanding.
    std::vector<double> arriving_;
    std::vector<std::size_t> arrivals_;
    std::mt19937_64 random_;
    double work_ = 0.0;
};

}  // namespace boundscope::refine
