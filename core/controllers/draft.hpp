#pragma once

#include <compare>
#include <limits>

#include "core/model/pomdp.hpp"
#include "core/policy/policy.hpp"

/// The search for small controllers. Nothing in it is a bound: what it finds is certified afterwards.
namespace boundscope::controllers {

struct Score {
    /// False for a controller that may miss a goal at which it must arrive.
    bool is_sure = false;
    double value = -std::numeric_limits<double>::infinity();

    bool beats(const Score& other, double tolerance = 0.0) const {
        return is_sure != other.is_sure ? is_sure : value > other.value + tolerance;
    }
};

struct DraftNode {
    Index action = 0;
    /// One for each observation.
    std::vector<Index> links;
    /// What the node earns from each state, and the discounted chance of being there. With a horizon they
    /// come in several slices, as Estimator says.
    std::vector<double> values = {};
    std::vector<double> masses = {};
};

/// A controller being worked on. After a change, its old estimates are the first guess for the new.
struct Draft {
    std::vector<DraftNode> nodes;
    /// One for each start belief.
    std::vector<Index> starts;
    Score score = {};

    Index size() const { return static_cast<Index>(nodes.size()); }
    /// Removes each node whose heir is another, which must stay. The heir gets its mass and its links in.
    void remove(const std::vector<Index>& heirs);
    /// Without values.
    Policy as_policy(const Pomdp& model) const;
};

}  // namespace boundscope::controllers
