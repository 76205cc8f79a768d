#pragma once

#include "core/goals/lower/plan_shelves.hpp"
#include "core/goals/upper/upper_graph.hpp"

namespace boundscope::goals {

/// Refine's way of choosing what to work on above: by the mass that reaches each posterior when acting
/// greedily on the upper bound.
class Growth {
public:
    Growth(UpperGraph& graph, LpEngine engine) : graph_(graph), engine_(engine) {}

    /// Pushes mass from the start, and expands the nodes that it meets.
    void push_mass(Budget& budget);
    /// Solves programs for the posteriors that have had most mass since their last.
    void tighten_heaviest(Budget& budget);
    /// Makes points of the posteriors with the best scores, and returns how many. With the mixture's members
    /// p, score(c) = mass(c) x (the sum of w L(p) - L(c)), which is what being told the member is worth to
    /// the policy; a little of the whole gap is added.
    std::size_t grow(const PlanShelves& plans, double gap, Budget& budget);

    /// The posteriors that have had mass since this was last emptied.
    std::span<const Index> envelope() const { return envelope_; }
    void empty_envelope();
    double work() const { return work_; }

private:
    void add_mass(Index id, double mass);
    Index followed_mixture(Index id) const;
    SparseView followed_weights(Index id) const { return graph_.weights(id, followed_[id]); }
    double score_of(Index id, const PlanShelves& plans, std::span<const double> row_values) const;

    UpperGraph& graph_;
    LpEngine engine_;
    /// Those with mass.
    std::vector<Index> active_;
    std::vector<Index> envelope_;
    /// By posterior.
    std::vector<double> masses_;
    std::vector<double> pending_;
    std::vector<double> mass_since_program_;
    std::vector<Index> followed_;
    std::vector<bool> is_in_envelope_;
    std::vector<double> scores_;
    double work_ = 0.0;
};

}  // namespace boundscope::goals
