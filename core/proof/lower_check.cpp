#include "core/proof/lower_check.hpp"

#include <fmt/format.h>

#include "core/proof/arrival_check.hpp"
#include "core/proof/outward.hpp"
#include "core/support/parallel.hpp"

namespace boundscope::proof {
namespace {

constexpr double no_promise = -std::numeric_limits<double>::infinity();

/// The right-hand sides of the rules, rounded down. Each thread needs its own.
class LowerRules {
public:
    LowerRules(const ExactModel& model, const Objective& objective, const Controller& controller)
        : model_(model),
          controller_(controller),
          objective_(objective),
          missing_(objective.least_possible()),
          successors_(model.held().observation_count(), no_index),
          last_places_(model.held().state_count(), {no_index, 0}),
          arrivals_(model.held().state_count(), {no_index, 0.0}) {}

    /// L1: each value is at most r(s, a) + discount x the sum over s' and o of T(s' | s, a) O(o | a, s') x
    /// the value of the successor for o at s'; at the end, the terminal value. Returns the first state at
    /// which that fails.
    std::optional<Index> failing_state(Index id) {
        const ControllerNode& node = controller_.nodes[id];
        const std::span<const Index> states = controller_.supports[node.support];
        for (const auto& [observation, successor] : node.successors) successors_[observation] = successor;
        std::size_t i = 0;
        while (i < states.size() &&
               ((*node.values)[i] <= missing_ || (*node.values)[i] <= backed_up(id, states[i])))
            ++i;
        for (const Link& link : node.successors) successors_[link.key] = no_index;
        return i < states.size() ? std::optional(states[i]) : std::nullopt;
    }

    /// L2: the sum over start beliefs c of c . the values of its node.
    double start_value() {
        double total = 0.0;
        for (std::size_t i = 0; i < controller_.starts.size(); ++i) {
            for (const auto& [state, mass] : model_.starts()[i]) {
                const double value = value_at(controller_.starts[i], state);
                if (value == no_promise) return no_promise;
                total = sum_down(total, least(mass, value));
            }
        }
        return total;
    }

private:
    double backed_up(Index id, Index state) {
        if (objective_.is_end(controller_.nodes[id].steps) || objective_.has_ended(state))
            return objective_.terminal(state);
        const Index action = controller_.nodes[id].action;
        const SparseView row = model_.held().transition(state, action);
        double next = 0.0;
        for (std::size_t k = 0; k < row.size(); ++k) {
            auto& [known_for, value] = arrivals_[row.indices[k]];
            if (std::exchange(known_for, id) != id) value = on_arrival(action, row.indices[k]);
            next = sum_down(next, product_down(row.values[k], value));
        }
        if (next == no_promise) return no_promise;
        return sum_down(
            model_.held().reward(state, action),
            product_down(objective_.discount(), least(model_.transition_scale(state, action), next)));
    }

    double on_arrival(Index action, Index state) {
        const SparseView row = model_.held().emission(action, state);
        double total = 0.0;
        for (std::size_t k = 0; k < row.size(); ++k)
            total =
                sum_down(total, product_down(row.values[k], value_at(successors_[row.indices[k]], state)));
        return least(model_.emission_scale(action, state), total);
    }

    double value_at(Index id, Index state) {
        if (objective_.has_ended(state)) return objective_.terminal(state);
        if (id == no_index) return missing_;
        const ControllerNode& node = controller_.nodes[id];
        auto& [support, place] = last_places_[state];
        if (support != node.support) {
            const std::span<const Index> states = controller_.supports[node.support];
            const auto found = std::ranges::lower_bound(states, state);
            if (found == states.end() || *found != state) return missing_;
            support = node.support;
            place = static_cast<Index>(found - states.begin());
        }
        return (*node.values)[place];
    }

    const ExactModel& model_;
    const Controller& controller_;
    const Objective& objective_;
    /// What is earned at least where a node has no value, or no successor.
    double missing_;
    /// By observation, for the node being checked.
    std::vector<Index> successors_;
    /// By state: where it was last found, and the node that its value on arrival was last computed for.
    std::vector<std::pair<Index, Index>> last_places_;
    std::vector<std::pair<Index, double>> arrivals_;
};

}  // namespace

double check_lower(const ExactModel& model, const Objective& objective, const Controller& controller,
                   Budget& budget) {
    PerThread<LowerRules> rules([&] { return LowerRules(model, objective, controller); });
    const auto node = static_cast<Index>(first_failure(controller.nodes.size(), budget, [&](std::size_t id) {
        return !rules.local().failing_state(static_cast<Index>(id));
    }));
    std::optional<Index> state;
    double value = objective.least_possible();
    rounding_upward([&] {
        if (node < controller.nodes.size()) state = rules.local().failing_state(node);
        if (!controller.starts.empty()) value = rules.local().start_value();
    });
    if (node == controller.nodes.size()) {
        // Never arriving is the best that can happen to the least probability.
        if (objective.has_goal() && objective.goal().kind != GoalKind::LeastProbability)
            check_arrival(model.held(), objective, controller, budget);
        return std::max(value, objective.least_possible());
    }
    throw Refusal(fmt::format("controller node {} promises more than its backup in state '{}' (L1)", node,
                              model.held().states()[state.value()]));
}

}  // namespace boundscope::proof
