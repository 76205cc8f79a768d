#pragma once

#include "core/solvers/draws.hpp"
#include "core/solvers/refine/upper_graph.hpp"

namespace boundscope::refine {

/// Discounted probability mass, pushed from the start along the upper bound's greedy choices. It says how
/// much the value at the start would fall per unit that a posterior's value falls.
class Occupancy {
public:
    explicit Occupancy(std::uint64_t seed) : draws_(seed, 0) {}

    struct Limits {
        /// A mass under this goes on as a whole quantum or not at all, by a fair draw, so that deep and thin
        /// parts of the graph get their share at a bounded cost.
        double quantum = 0.0;
        /// Once new nodes have taken this much work, mass ends where it would need another.
        double expansion_work = std::numeric_limits<double>::infinity();
        /// Otherwise mass ends at the unit beliefs.
        bool passes_states = true;
    };

    /// Expands the nodes that it reaches.
    void push(UpperGraph& graph, SparseView start, const Limits& limits, Budget& budget);

    /// Those with mass, in order of arrival.
    const std::vector<Index>& nodes() const { return nodes_.reached; }
    Busy busy() const { return {nodes_.reached, visits_}; }
    const std::vector<Index>& posteriors() const { return posteriors_.reached; }
    double posterior_mass(Index id) const { return posteriors_.totals[id]; }
    /// One of the numbers of steps to go with which mass has last come there, drawn by that mass.
    Index typical_steps(Index posterior) const {
        return posterior < typical_steps_.size() ? typical_steps_[posterior] : 0;
    }
    /// Without a horizon, the added points that no mass has come to are at the end.
    std::vector<Visit> heaviest_visits(const UpperGraph& graph) const;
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

    void spread_to_points(const UpperGraph& graph, Index steps, double quantum);
    void spread_to_posteriors(UpperGraph& graph, Index steps, double quantum, Budget& budget);
    /// The mass that goes on, or 0.
    double rounded(double mass, double quantum);

    Masses nodes_;
    Masses posteriors_;
    /// By point x |A| + action, ahead of the draw that decides whether the node is worth expanding.
    std::vector<double> arriving_;
    std::vector<std::size_t> arrivals_;
    /// With a horizon only.
    std::vector<Index> typical_steps_;
    std::vector<Visit> visits_;
    Draws draws_;
    double expansion_limit_ = 0.0;
    /// Mass ends at the rows before this.
    Index first_row_ = 0;
    double work_ = 0.0;
};

}  // namespace boundscope::refine
