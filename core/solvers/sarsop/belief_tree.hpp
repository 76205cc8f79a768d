#pragma once

#include <deque>

#include "core/model/belief_set.hpp"
#include "core/solvers/plan_set.hpp"

namespace boundscope::sarsop {

/// One observation after an action. Its posterior is recomputed when needed, which keeps the tree small.
struct Edge {
    double upper = std::numeric_limits<double>::infinity();
    Index child = no_index;
    /// The node that gave the best sawtooth value so far.
    Index point = no_index;
    /// What `upper` rests on: that point, the child, or only the unit beliefs.
    Index witness = no_index;
    Index observation = 0;
};

/// An action at a node. It remembers how many points and plans it has met, and later meets only the newer
/// ones. The upper and the lower side each have their own fields, so that they can be backed up side by side.
struct Choice {
    double reward = 0.0;
    double upper = 0.0;
    std::vector<Edge> edges;
    Index points_met = 0;
    Index plans_met = 0;
    std::vector<Match> matches;
};

struct Node {
    BeliefView belief;
    /// To go.
    Index steps = 0;
    /// Its place in the sawtooth's log, while it is a point.
    Index entry = no_index;
    /// The least bound that is known. It may be an edge's, which comes from other nodes without a step of the
    /// model.
    double upper = 0.0;
    /// The least that comes from its own backups, or from the starting bound. Only this is passed on, since a
    /// proof could not tell a circle of the other kind from a false one.
    double proven = std::numeric_limits<double>::infinity();
    Match lower;
    Index plans_met = 0;
    Index depth = 0;
    std::uint32_t visits = 0;
    /// Its bin for value prediction, and what it has added there.
    Index bin = no_index;
    std::optional<double> binned_value;
    /// Empty until a trial comes here.
    std::vector<Choice> choices;
};

/// The beliefs that trials have reached, and those of adopted plans. Equal beliefs with equal steps to go are
/// one node, so it is a graph.
class BeliefTree {
public:
    explicit BeliefTree(const Objective& objective) : layers_(objective.layer_count()) {}

    /// A new node starts with `upper`, and a known one is lowered to it.
    Index reach(BeliefView belief, Index steps, double upper, Index depth) {
        Layer& layer = layers_[steps];
        const auto [place, is_new] = layer.beliefs.insert(belief);
        if (is_new) {
            layer.nodes.push_back(size());
            Node& node = nodes_.emplace_back();
            node.belief = layer.beliefs[place];
            node.steps = steps;
            node.upper = upper;
            node.depth = depth;
        }
        const Index id = layer.nodes[place];
        nodes_[id].upper = std::min(nodes_[id].upper, upper);
        nodes_[id].depth = std::min(nodes_[id].depth, depth);
        return id;
    }

    /// For when plans have changed under their numbers: every search begins again.
    void forget_matches() {
        for (Node& node : nodes_) {
            node.plans_met = 0;
            for (Choice& choice : node.choices) choice.plans_met = 0;
        }
    }

    Index size() const { return static_cast<Index>(nodes_.size()); }
    BeliefView belief(Index id) const { return nodes_[id].belief; }
    Node& operator[](Index id) { return nodes_[id]; }
    const Node& operator[](Index id) const { return nodes_[id]; }

private:
    struct Layer {
        BeliefSet beliefs;
        std::vector<Index> nodes;
    };

    std::vector<Layer> layers_;
    std::deque<Node> nodes_;
};

}  // namespace boundscope::sarsop
