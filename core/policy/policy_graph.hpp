#pragma once

#include <stop_token>

#include "core/model/pomdp.hpp"
#include "core/policy/policy.hpp"

namespace boundscope {

struct GraphLimits {
    std::size_t max_depth = 6;
    /// Observations that are less likely are left out.
    double min_probability = 0.05;
    std::size_t max_nodes = 60;
};

/// The beliefs that a policy passes through, breadth first from the start.
struct PolicyGraph {
    struct Node {
        Belief belief;
        Index action = 0;
        std::size_t depth = 0;
        /// Whether the limits left out some of what follows.
        bool is_cut = false;
        /// To go; 0 without a horizon.
        Index steps = 0;
        /// Under a goal, for a node that ends the episode and so has no action: "arrived" or "failed".
        std::string ending = {};
    };
    struct Edge {
        Index from = 0;
        Index to = 0;
        Index observation = 0;
        double probability = 0.0;
    };

    std::vector<Node> nodes;
    std::vector<Edge> edges;
};

/// A controller follows its links. Under a goal the model must be posed.
PolicyGraph trace_policy(const Pomdp& model, const Objective& objective, const Policy& policy,
                         const GraphLimits& limits, const std::stop_token& stop = {});

}  // namespace boundscope
