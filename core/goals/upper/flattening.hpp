#pragma once

#include "core/goals/upper/relaxation.hpp"
#include "core/goals/upper/upper_graph.hpp"

namespace boundscope::goals {

/// A part of the graph as a relaxation, with the lowest mixture fixed for each posterior and action. The
/// vertices are the given posteriors, in their order, and then the table's entries that they lead to. All
/// other values are constants.
class Flattening {
public:
    /// What a choice's tag stands for: a node, or a posterior's mixture for an action.
    struct Meaning {
        Index owner = 0;
        Index action = no_index;
        Index mixture = no_index;
    };

    /// With `is_whole`, it takes every entry. An action that is more than `frozen_below` under a posterior's
    /// best keeps its value.
    Flattening(const UpperGraph& graph, std::span<const Index> posteriors, bool is_whole,
               double frozen_below);

    Relaxation& relaxation() { return relaxation_; }
    const Meaning& meaning(const Choice& choice) const { return meanings_[choice.tag]; }
    /// The places in the table of the vertices after the posteriors.
    const std::vector<std::size_t>& entries() const { return entries_; }
    /// Or no_index.
    Index vertex_of_entry(std::size_t place) const { return entry_vertices_[place]; }

private:
    void add_posterior(Index id);
    void add_entry(std::size_t place);
    void add_revealing(Index state, Index action);
    void add_tops();
    void add_weights(SparseView weights, Index action);
    void lead_to(Index id, double weight);
    void add_doubt(Index id, double weight);
    void end_choice(Meaning meaning);
    Index take_entry(std::size_t place);

    const UpperGraph& graph_;
    const PointTable& table_;
    const GoalModel& problem_;
    Index posterior_count_;
    bool is_whole_;
    double frozen_below_;
    Relaxation relaxation_;
    std::vector<Meaning> meanings_;
    std::vector<std::size_t> entries_;
    std::vector<Index> entry_vertices_;
    std::vector<Index> posterior_vertices_;
    /// By posterior; negative until it is needed.
    std::vector<double> doubts_;
    bool needs_tops_ = false;
    std::vector<Valuation> valuations_;
    /// The one that is being built.
    Choice choice_;
};

}  // namespace boundscope::goals
