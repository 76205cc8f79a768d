#pragma once

#include <cmath>
#include <cstdint>
#include <limits>

#include "core/model/sparse.hpp"

namespace boundscope::goals {

enum class ChoiceKind : std::uint8_t {
    /// It earns exactly nothing, and all of its mass goes on. Its constant is only a margin.
    Free,
    Paid,
    /// Some of its mass ends the episode, or goes to a value that is held fixed.
    Ending,
};

struct Choice {
    /// Padded.
    double constant = 0.0;
    ChoiceKind kind = ChoiceKind::Free;
    /// For its maker.
    Index tag = no_index;
};

/// The finite MDP that points and posteriors form once their mixtures are fixed. A vertex is worth the most
/// that one of its choices gives: constant + the sum of weight x value. One without choices keeps its value.
struct Relaxation {
    /// By choice, in any order.
    SparseRows edges;
    std::vector<Choice> choices;
    std::vector<Index> owners;
    /// By vertex.
    std::vector<Index> first_choices{0};
    std::vector<double> values;

    Index vertex_count() const { return static_cast<Index>(values.size()); }

    void add_edges(SparseView weights) {
        for (std::size_t k = 0; k < weights.size(); ++k)
            edges.push_back(weights.indices[k], weights.values[k]);
    }
    void end_choice(Choice choice) {
        edges.end_row();
        choices.push_back(choice);
        owners.push_back(vertex_count());
    }
    void end_vertex(double value) {
        first_choices.push_back(static_cast<Index>(choices.size()));
        values.push_back(value);
    }

    /// With each value raised by `share` of its size.
    double value_of(Index choice, double share) const {
        const SparseView weights = edges[choice];
        double total = choices[choice].constant;
        for (std::size_t k = 0; k < weights.size(); ++k) {
            const double value = values[weights.indices[k]];
            total += weights.values[k] * (value + share * std::abs(value));
        }
        return total;
    }

    struct Best {
        Index choice = no_index;
        double value = -std::numeric_limits<double>::infinity();
    };
    Best best_choice(Index vertex, double share) const {
        Best best;
        for (Index choice = first_choices[vertex]; choice < first_choices[vertex + 1]; ++choice) {
            const double value = value_of(choice, share);
            if (best.choice == no_index || value > best.value) best = {choice, value};
        }
        return best;
    }

    /// For each vertex, the edges of those of its choices that `counts`.
    template <class Counts>
    SparseRows vertex_edges(Counts counts) const {
        SparseRows all;
        all.reserve(vertex_count(), edges.entry_count());
        for (Index vertex = 0; vertex < vertex_count(); ++vertex) {
            for (Index choice = first_choices[vertex]; choice < first_choices[vertex + 1]; ++choice) {
                if (!counts(choice)) continue;
                for (const Index next : edges[choice].indices) all.push_back(next, 1.0);
            }
            all.end_row();
        }
        return all;
    }
};

struct WaysToEnds {
    /// By vertex: a choice that is on a shortest way, or no_index.
    std::vector<Index> choices;
    /// Those that have one, nearest first.
    std::vector<Index> order;
};

WaysToEnds ways_to_ends(const Relaxation& relaxation, const std::vector<bool>& allowed);

}  // namespace boundscope::goals
