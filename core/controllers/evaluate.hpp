#pragma once

#include "core/model/pomdp.hpp"
#include "core/policy/policy.hpp"
#include "core/support/budget.hpp"

namespace boundscope {

struct ValuedController {
    /// It has a start for each start belief. With a horizon, its values are for all of the steps.
    PolicyPtr policy;
    /// What it earns from the start, at least. A reward, which under a goal may be infinite.
    double value = 0.0;

    std::size_t size() const { return policy->vector_count(); }
};

/// Certifies what a controller earns, from its actions and links alone. The model must be posed, and have the
/// controller's actions and observations. A controller without starts gets the best node for each.
///
/// A small controller gets values for all states, and a large one for those that it meets from the start.
/// When the budget ends they are still bounds, but loose ones.
ValuedController evaluate_controller(const Pomdp& model, const Objective& objective, const Policy& controller,
                                     Budget& budget);

/// What a controller's values promise at the start, rounded down.
double promise_at_start(const Pomdp& model, const Objective& objective, const Policy& controller);

/// The same objective with another number of steps. Without a horizon it is unchanged.
Objective with_steps(const Objective& objective, Index steps);

}  // namespace boundscope
