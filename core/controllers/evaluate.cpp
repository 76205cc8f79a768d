#include "core/controllers/evaluate.hpp"

#include <algorithm>
#include <cmath>

#include "core/controllers/linear_systems.hpp"
#include "core/model/margin.hpp"
#include "core/model/transposed.hpp"
#include "core/policy/choice.hpp"
#include "core/policy/controller_reach.hpp"
#include "core/prover/settle.hpp"

namespace boundscope {
namespace {

/// Up to this many products of a node with the entries of a state's rows, every node is valued in every
/// state. More answers more queries, and takes longer: about a second here.
constexpr double most_entries_for_all_states = 3e6;
/// How far the nodes of a large controller are followed, to find the best start.
constexpr std::size_t most_pairs_for_a_start = 3'000'000;
constexpr std::size_t most_value_sweeps = 20'000;

bool is_small(const Pomdp& model, const Policy& controller) {
    const std::size_t entries =
        model.parts().transitions.entry_count() + model.parts().emissions.entry_count();
    return static_cast<double>(entries) / model.action_count() *
               static_cast<double>(controller.vector_count()) <=
           most_entries_for_all_states;
}

std::vector<NodeAndState> all_pairs(std::size_t node_count, std::span<const Index> states) {
    std::vector<NodeAndState> pairs;
    for (Index node = 0; node < node_count; ++node) {
        for (const Index state : states) pairs.push_back({node, state});
    }
    return pairs;
}

ControllerReach where_to_value(const Pomdp& model, const Objective& objective, const Policy& controller) {
    const std::size_t count = controller.vector_count();
    if (is_small(model, controller)) {
        return *reach_of(model, controller, all_pairs(count, uniform_belief(model.state_count()).indices),
                         MissingLink::Stay);
    }
    // A solver leaves out the links after which it promises nothing. Staying there would visit every state.
    const MissingLink missing = objective.has_goal() ? MissingLink::GiveUp : MissingLink::Stay;
    const Belief start = model.mixed_start();
    if (controller.starts().empty() && count * start.size() <= most_pairs_for_a_start) {
        if (auto reach =
                reach_of(model, controller, all_pairs(count, start.indices), missing, most_pairs_for_a_start))
            return std::move(*reach);
    }
    return *reach_of(model, controller, start_pairs(model, controller), missing);
}

double floor_of(const Pomdp& model, const Objective& objective) {
    if (objective.has_goal()) return objective.least_possible();
    return Margin(model, 1).constants_below(model.min_reward(), objective.least_terminal(), objective).back();
}

/// Node i has support i, the links that can be used, and the floor for its values.
proof::Controller unvalued_proof(const Policy& controller, const ControllerReach& reach, double floor) {
    proof::Controller proof;
    for (Index node = 0; node < controller.vector_count(); ++node) {
        std::vector<proof::Link> links;
        for (const Index observation : reach.observations[node])
            links.push_back({observation, controller.next_node(node, observation)});
        proof.nodes.push_back({controller.vector(node).action, proof.supports.append(reach.states[node]),
                               std::make_shared<const std::vector<double>>(reach.states[node].size(), floor),
                               std::move(links)});
    }
    return proof;
}

/// The place, among all nodes' states, that an observation leads to. There must be one.
Index pair_after(const proof::Controller& controller, const proof::ControllerNode& node, Index observation,
                 Index state) {
    const Index next = std::ranges::lower_bound(node.successors, observation, {}, &proof::Link::key)->target;
    const std::span<const Index> states = controller.supports[next];
    const auto place = static_cast<std::size_t>(std::ranges::lower_bound(states, state) - states.begin());
    return static_cast<Index>(controller.supports.offset(next) + place);
}

/// Backs up lower bounds, with a margin for rounding, so that each sweep's result is one too. Not for goals.
class ValueSweeps {
public:
    ValueSweeps(const Pomdp& model, const Objective& objective, const proof::Controller& controller)
        : model_(model), objective_(objective), margin_(model, 1) {
        for (const proof::ControllerNode& node : controller.nodes) add_node(controller, node);
        arrived_.resize(arrivals_.row_count());
    }

    void run(proof::Controller& controller, double floor, Budget& budget) {
        const std::span<const Index> states = controller.supports.items();
        std::vector<double> values(states.size(), floor);
        if (objective_.is_finite()) {
            std::ranges::transform(states, values.begin(),
                                   [&](Index state) { return objective_.terminal(state); });
            for (Index step = 0; step < *objective_.horizon(); ++step) {
                if (budget.exhausted()) return;
                if (sweep(values, 0.0)) break;
            }
        } else {
            const double share = 1e-11 * objective_.decay();
            // Values that tend to 0 never stand still, but by then the floor has lost its weight.
            const std::size_t most = std::min(most_value_sweeps, objective_.steps_until(1e-30));
            for (std::size_t count = 0; count < most && !budget.exhausted(); ++count) {
                if (sweep(values, share)) break;
            }
        }
        for (std::size_t node = 0; node < controller.nodes.size(); ++node) {
            const auto own =
                std::span(values).subspan(controller.supports.offset(node), controller.supports[node].size());
            controller.nodes[node].values =
                std::make_shared<const std::vector<double>>(own.begin(), own.end());
        }
    }

private:
    void add_node(const proof::Controller& controller, const proof::ControllerNode& node) {
        const std::size_t first_arrival = arrivals_.row_count();
        arrival_of_.resize(model_.state_count(), no_index);
        for (const Index state : controller.supports[node.support]) {
            const SparseView row = model_.transition(state, node.action);
            for (std::size_t k = 0; k < row.size(); ++k) {
                Index& arrival = arrival_of_[row.indices[k]];
                if (arrival == no_index || arrival < first_arrival)
                    arrival = add_arrival(controller, node, row.indices[k]);
                moves_.push_back(arrival, row.values[k]);
            }
            moves_.end_row();
            rewards_.push_back(model_.reward(state, node.action));
        }
    }

    Index add_arrival(const proof::Controller& controller, const proof::ControllerNode& node, Index state) {
        const SparseView row = model_.emission(node.action, state);
        for (std::size_t i = 0; i < row.size(); ++i)
            arrivals_.push_back(pair_after(controller, node, row.indices[i], state), row.values[i]);
        arrivals_.end_row();
        return static_cast<Index>(arrivals_.row_count() - 1);
    }

    /// Whether no value changed by more than `share` of itself.
    bool sweep(std::vector<double>& values, double share) {
        padded_.resize(values.size());
        std::ranges::transform(values, padded_.begin(), [&](double value) { return margin_.below(value); });
        for (std::size_t row = 0; row < arrived_.size(); ++row) arrived_[row] = arrivals_[row].dot(padded_);
        // Where nothing is negative, no product that underflows can take a sum below 0.
        const bool has_no_losses = model_.min_reward() >= 0.0 && objective_.least_terminal() >= 0.0;
        bool is_still = true;
        for (std::size_t row = 0; row < values.size(); ++row) {
            double value =
                margin_.reward_below(rewards_[row]) + objective_.discount() * moves_[row].dot(arrived_);
            if (has_no_losses) value = std::max(value, 0.0);
            is_still = is_still && std::abs(value - values[row]) <= share * std::abs(value);
            values[row] = value;
        }
        return is_still;
    }

    const Pomdp& model_;
    const Objective& objective_;
    Margin margin_;
    /// A row for each node and state, over arrivals; and one for each arrival, over nodes and states.
    SparseRows moves_;
    SparseRows arrivals_;
    std::vector<double> rewards_;
    std::vector<Index> arrival_of_;
    std::vector<double> padded_;
    std::vector<double> arrived_;
};

/// Under the most reward, a policy that may miss the goal earns infinity. The links must be complete.
void reward_missing(const Pomdp& model, const Objective& objective, proof::Controller& proof) {
    SparseRows edges;
    std::vector<bool> marks;
    for (const proof::ControllerNode& node : proof.nodes) {
        for (const Index state : proof.supports[node.support]) {
            marks.push_back(false);
            for (const Index next : model.transition(state, node.action).indices) {
                if (objective.has_ended(next)) {
                    marks.back() = true;
                    continue;
                }
                for (const Index observation : model.emission(node.action, next).indices)
                    edges.push_back(pair_after(proof, node, observation, next), 1.0);
            }
            edges.end_row();
        }
    }
    const Transposed sources(edges, marks.size());
    sources.spread(marks);
    marks.flip();
    sources.spread(marks);
    for (std::size_t pair = 0; proof::ControllerNode & node : proof.nodes) {
        std::vector<double> values = *node.values;
        for (double& value : values) value = marks[pair++] ? objective.value_of_missing() : value;
        node.values = std::make_shared<const std::vector<double>>(std::move(values));
    }
}

void find_values(const Pomdp& model, const Objective& objective, proof::Controller& proof, double floor,
                 Budget& budget) {
    if (controllers::suits_linear_systems(model, objective)) {
        const prover::Settled settled =
            prover::settle_controller(proof::ExactModel(model), objective, proof, budget);
        if (settled.value || objective.has_goal()) return;
    }
    ValueSweeps(model, objective, proof).run(proof, floor, budget);
}

/// The first, unless another is better by more than rounding.
Index best_start_node(const Objective& objective, const Policy& controller, BeliefView belief) {
    const double first = assess_under(objective, controller, 0, belief).value;
    const PolicyChoice best = choose_under(objective, controller, belief);
    const bool is_better =
        best.value > first && !(std::isfinite(first) && best.value - first <= 1e-9 * std::abs(first));
    return is_better ? static_cast<Index>(best.vector) : 0;
}

}  // namespace

ValuedController evaluate_controller(const Pomdp& model, const Objective& objective, const Policy& controller,
                                     Budget& budget) {
    ControllerReach reach = where_to_value(model, objective, controller);
    const double floor = floor_of(model, objective);
    proof::Controller proof = unvalued_proof(controller, reach, floor);
    for (std::size_t start = 0; start < model.start().size(); ++start)
        proof.starts.push_back(controller.start_node(start));
    find_values(model, objective, proof, floor, budget);
    if (objective.has_goal() && objective.goal().kind == GoalKind::MostReward && is_small(model, controller))
        reward_missing(model, objective, proof);

    std::vector<VectorGroup> groups;
    for (std::size_t node = 0; node < proof.nodes.size(); ++node) {
        if (groups.empty() || groups.back().states != reach.states[node])
            groups.push_back({std::move(reach.states[node]), {}});
        const AlphaVector& given = controller.vector(node);
        groups.back().vectors.push_back({given.action, proof.nodes[node].values, given.successors});
    }
    Policy valued = Policy::controller(model.state_count(), floor, std::move(groups), proof.starts);
    if (controller.starts().size() != model.start().size()) {
        for (std::size_t start = 0; start < model.start().size(); ++start)
            proof.starts[start] = best_start_node(objective, valued, model.start()[start].belief);
        valued = Policy::controller(model.state_count(), floor, valued.groups(), proof.starts);
    }
    const double value = promise_at_start(model, objective, valued);
    return {std::make_shared<const Policy>(std::move(valued)), value};
}

double promise_at_start(const Pomdp& model, const Objective& objective, const Policy& controller) {
    const Margin margin(model, model.start().size());
    double total = 0.0;
    for (std::size_t start = 0; start < model.start().size(); ++start) {
        const auto& [weight, belief] = model.start()[start];
        const double value = assess_under(objective, controller, controller.start_node(start), belief).value;
        total += weight * (std::isfinite(value) ? margin.below(value) : value);
    }
    // Either is a lower bound.
    return total > controller.floor() ? total : controller.floor();
}

Objective with_steps(const Objective& objective, Index steps) {
    if (!objective.is_finite() || steps == objective.horizon()) return objective;
    const std::span<const double> terminal = objective.terminal_values();
    return Objective::finite(objective.discount(), steps, {terminal.begin(), terminal.end()});
}

}  // namespace boundscope
