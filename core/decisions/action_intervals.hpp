#pragma once

#include <functional>
#include <stop_token>

#include "core/formats/text/text_table.hpp"
#include "core/run/run_result.hpp"
#include "core/support/budget.hpp"

namespace boundscope {

/// Holds the reward of taking an action, and acting optimally afterwards. An end that is unknown is infinite.
struct ActionInterval {
    Index action = 0;
    double lower = -std::numeric_limits<double>::infinity();
    double upper = std::numeric_limits<double>::infinity();
};

/// One for each action that is offered at a belief, in order.
struct ActionIntervals {
    std::vector<ActionInterval> rows;

    /// The action whose lower end is above all others' upper ends, or the only one.
    std::optional<Index> proven_best() const;
    /// Whether some other action is proven better.
    bool is_ruled_out(const ActionInterval& row) const;
    /// Keeps the tighter of each end. Both must be for the same belief and steps.
    void tighten(const ActionIntervals& other);
};

/// What is known of the model: bounds for the whole horizon, and policies whose values are certified.
struct Knowledge {
    std::vector<BoundPtr> bounds = {};
    std::vector<PolicyPtr> policies = {};
    bool operator==(const Knowledge&) const = default;
};

/// `steps` are those to go, and 0 without a horizon. The model must be posed.
ActionIntervals action_intervals(const Pomdp& model, const Objective& objective, const Knowledge& knowledge,
                                 BeliefView belief, Index steps, Budget& budget);

/// In the file's terms, and rounded outward: action, lower, upper and verdict.
TextTable interval_table(const ActionIntervals& intervals, const Pomdp& model);

/// Runs the default solver from the belief, ever more precisely, until an action is proven best, the time
/// ends, or rounding allows no more. It begins with what is `known`. The listener is called on this thread.
ActionIntervals solve_from(const ModelPtr& model, const Objective& objective, const Belief& belief,
                           Index steps, ActionIntervals known, const std::stop_token& stop, double seconds,
                           const std::function<void(const ActionIntervals&)>& listener = {});

}  // namespace boundscope
