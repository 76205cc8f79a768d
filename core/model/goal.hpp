#pragma once

#include <string>
#include <vector>

#include "core/model/sparse.hpp"

namespace boundscope {

/// Certificates hold these numbers.
enum class GoalKind : Index {
    MostProbability,
    LeastProbability,
    /// Over the policies that almost surely arrive. Infinite if none does.
    LeastCost,
    /// Infinite if any policy may miss the goal.
    MostReward,
    /// The model's own rewards or costs, over the policies that almost surely arrive.
    Total,
};

/// A question without a discount. An episode ends on entering a state of either list.
struct Goal {
    GoalKind kind = GoalKind::MostProbability;
    /// Both ascend, and they share no state. Only probabilities have states to avoid.
    std::vector<Index> reach = {};
    std::vector<Index> avoid = {};
    /// As it was asked, such as a PRISM property; or empty. It plays no part in comparisons.
    std::string text = {};

    bool is_probability() const {
        return kind == GoalKind::MostProbability || kind == GoalKind::LeastProbability;
    }
    bool operator==(const Goal& other) const {
        return kind == other.kind && reach == other.reach && avoid == other.avoid;
    }
};

/// A named set of states, such as a PRISM label.
struct StateLabel {
    std::string name;
    /// In ascending order.
    std::vector<Index> states;
};

}  // namespace boundscope
