#pragma once

#include <functional>

#include "core/controllers/evaluate.hpp"

namespace boundscope {

struct ControllerSearch {
    Index most_nodes = 10;
    /// Whether to find a controller for each size up to that, and not only the best.
    bool wants_all_sizes = false;
    /// A reward that no policy exceeds, if one is known. The search ends on getting within 1e-4 of it.
    std::optional<double> upper = {};
    std::uint64_t seed = 0;
    /// 0 takes every core.
    unsigned threads = 0;
};

/// Each has more nodes than the one before, and earns more.
using ControllerLadder = std::vector<ValuedController>;

/// Keeps it if it earns more than all that are no larger, and drops those that it outdoes.
void add_rung(ControllerLadder& ladder, ValuedController controller);

/// Finds small controllers, starting from any policy for the objective, and certifies what they earn. The
/// model must be posed. It works until the budget ends or it finds no more, and always returns one. The
/// listener is called on this thread, when there are better ones.
///
/// With a horizon, they have no clock: a node acts alike whatever the steps to go.
ControllerLadder find_controllers(const Pomdp& model, const Objective& objective, const Policy& policy,
                                  const ControllerSearch& search, Budget& budget,
                                  const std::function<void(const ControllerLadder&)>& listener = {});

/// A controller of a few hundred nodes that acts much as the policy does, without values. It has a link for
/// every observation, so evaluate_controller can tell what it earns in another version of the model. A
/// controller is returned as it is.
PolicyPtr as_controller(const Pomdp& model, const Objective& objective, const PolicyPtr& policy,
                        Budget& budget);

}  // namespace boundscope
