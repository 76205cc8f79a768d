#include <algorithm>
#include <cmath>

#include "core/model/margin.hpp"
#include "core/proof/check.hpp"
#include "core/prover/chain_solver.hpp"
#include "core/prover/goal_chain.hpp"
#include "core/prover/settle.hpp"

namespace boundscope::prover {
namespace {

/// More would take over half a gigabyte.
constexpr std::size_t most_weights = 12'000'000;
/// The first try learns the values' signs, and from the third on each quadruples the margin.
constexpr int most_tries = 7;

/// There is an unknown for each node and each of its states, in that order.
class ControllerChain {
public:
    ControllerChain(const Pomdp& model, double discount, const proof::Controller& controller)
        : model_(model),
          controller_(controller),
          discount_(discount),
          successors_(model.observation_count(), 0) {
        for (const proof::ControllerNode& node : controller.nodes) {
            firsts_.push_back(static_cast<Index>(x_.size()));
            x_.insert(x_.end(), node.values->begin(), node.values->end());
        }
    }

    /// False when it would be too large, or the budget ends.
    bool build(Budget& budget) {
        for (const proof::ControllerNode& node : controller_.nodes) {
            for (const auto& [observation, successor] : node.successors) successors_[observation] = successor;
            for (const Index state : controller_.supports[node.support]) add_row(state, node.action);
            if (exact_.weights.entry_count() > most_weights || budget.exhausted()) return false;
        }
        return budget.could_spare(4 * exact_.weights.byte_count());
    }

    std::size_t weight_count() const { return exact_.weights.entry_count(); }

    /// Each term is lowered by `widening` times what its row's rounding could come to.
    std::optional<double> solve(double widening, double underflow, Budget& budget) {
        Chain padded;
        for (std::size_t row = 0; row < x_.size(); ++row) {
            const SparseView weights = exact_.weights[row];
            const double margin = widening * margins_[row];
            for (std::size_t k = 0; k < weights.size(); ++k) {
                const double factor = x_[weights.indices[k]] > 0.0 ? 1.0 - margin : 1.0 + margin;
                padded.weights.push_back(weights.indices[k], factor * weights.values[k]);
            }
            padded.weights.end_row();
            padded.constants.push_back(exact_.constants[row] - margin * std::abs(exact_.constants[row]) -
                                       underflow);
        }
        return solve_chain(padded, x_, budget);
    }

    void write_values(proof::Controller& controller) const {
        for (std::size_t id = 0; id < firsts_.size(); ++id) {
            const auto values = std::span(x_).subspan(firsts_[id], controller.nodes[id].values->size());
            controller.nodes[id].values =
                std::make_shared<const std::vector<double>>(values.begin(), values.end());
        }
    }

private:
    void add_row(Index state, Index action) {
        const SparseView moves = model_.transition(state, action);
        std::size_t widest_emission = 0;
        for (std::size_t k = 0; k < moves.size(); ++k) {
            const SparseView emission = model_.emission(action, moves.indices[k]);
            widest_emission = std::max(widest_emission, emission.size());
            for (std::size_t i = 0; i < emission.size(); ++i) {
                exact_.weights.push_back(unknown_of(successors_[emission.indices[i]], moves.indices[k]),
                                         discount_ * moves.values[k] * emission.values[i]);
            }
        }
        exact_.weights.end_row();
        exact_.constants.push_back(model_.reward(state, action));
        margins_.push_back(4 * unit_roundoff * static_cast<double>(8 + moves.size() + widest_emission) +
                           2 * model_.row_shapes().largest_defect);
    }

    Index unknown_of(Index node, Index state) const {
        const std::span<const Index> states = controller_.supports[controller_.nodes[node].support];
        const auto place = std::ranges::lower_bound(states.first(states.size() - 1), state) - states.begin();
        return firsts_[node] + static_cast<Index>(place);
    }

    const Pomdp& model_;
    const proof::Controller& controller_;
    double discount_;
    std::vector<Index> successors_;
    std::vector<Index> firsts_;
    std::vector<double> x_;
    Chain exact_;
    std::vector<double> margins_;
};

Settled settle_until_goal(const proof::ExactModel& model, const Objective& objective,
                          proof::Controller& controller, Budget& budget) {
    proof::Controller proposal = controller;
    const std::optional<double> work =
        value_until_goal(model.held(), objective, proposal, proposal.nodes.size(), budget);
    if (!work) return {};
    const Settled settled{.value = proof::try_lower(model, objective, proposal, budget), .work = *work};
    if (settled.value) controller = std::move(proposal);
    return settled;
}

}  // namespace

Settled settle_controller(const proof::ExactModel& model, const Objective& objective,
                          proof::Controller& controller, Budget& budget) {
    if (objective.has_goal()) return settle_until_goal(model, objective, controller, budget);
    ControllerChain chain(model.held(), objective.discount(), controller);
    const bool is_built = chain.build(budget);
    Settled settled{.value = std::nullopt, .work = 40.0 * static_cast<double>(chain.weight_count())};
    proof::Controller proposal = controller;
    for (int tries = 0; is_built && tries < most_tries && !settled.value; ++tries) {
        // Exact zeros would not survive the allowance for underflow, so the first tries do without it.
        const std::optional<double> work =
            tries < 2 ? chain.solve(1.0, 0.0, budget)
                      : chain.solve(std::pow(4.0, tries - 1), Margin(model.held(), 1).underflow(), budget);
        if (!work) break;
        settled.work += *work + 15.0 * static_cast<double>(chain.weight_count());
        chain.write_values(proposal);
        settled.value = proof::try_lower(model, objective, proposal, budget);
    }
    if (settled.value) controller = std::move(proposal);
    return settled;
}

}  // namespace boundscope::prover
