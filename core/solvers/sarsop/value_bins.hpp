#pragma once

#include "core/solvers/sarsop/belief_tree.hpp"

namespace boundscope::sarsop {

/// Predicts a belief's optimal value from beliefs of similar initial upper bound and entropy.
class ValueBins {
public:
    explicit ValueBins(const QTable& unit_values);

    /// Between the node's bounds. In an empty bin it is the upper bound.
    double predict(Node& node, BeliefView belief) const;
    /// Call after a backup of a node that has been predicted.
    void learn(Node& node);

private:
    struct Bin {
        double total = 0.0;
        double count = 0.0;
    };

    std::vector<double> corners_;
    double lowest_corner_ = 0.0;
    double corner_range_ = 0.0;
    std::vector<Bin> bins_;
};

}  // namespace boundscope::sarsop
