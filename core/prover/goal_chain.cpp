#include "core/prover/goal_chain.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/model/margin.hpp"
#include "core/model/transposed.hpp"
#include "core/prover/chain_solver.hpp"

namespace boundscope::prover {
namespace {

/// More would take over half a gigabyte.
constexpr std::size_t most_goal_weights = 12'000'000;
/// What each try gives up per step, as a share of the largest value, in case the solution is not exact. The
/// first try only learns the values' signs.
constexpr std::array step_slacks{0.0, 0.0, 1e-13, 1e-10, 1e-7};
/// Values are 0 or at least this large, so that no product underflows.
constexpr double least_size = 1e-100;

/// There is an unknown for each node and each of its states, in that order.
class GoalChain {
public:
    GoalChain(const Pomdp& model, const Objective& objective, const proof::Controller& controller,
              std::size_t count)
        : model_(model), objective_(objective), controller_(controller), share_(Margin(model, 1).share()) {
        for (const proof::ControllerNode& node : std::span(controller.nodes).first(count)) {
            firsts_.push_back(static_cast<Index>(x_.size()));
            x_.resize(x_.size() + controller.supports[node.support].size(), 0.0);
        }
    }

    bool build(Budget& budget) {
        for (const proof::ControllerNode& node : std::span(controller_.nodes).first(firsts_.size())) {
            for (const Index state : controller_.supports[node.support]) add_row(node, state);
            if (weight_count() > most_goal_weights || budget.exhausted()) return false;
        }
        fix_what_the_graph_decides();
        return budget.could_spare(4 * weights_.byte_count());
    }

    std::size_t weight_count() const { return weights_.entry_count(); }

    std::optional<double> solve(double slack, Budget& budget) {
        double largest = 0.0;
        for (const double value : x_) largest = std::max(largest, std::abs(value));
        const bool never_loses = model_.min_reward() >= 0.0 && objective_.least_terminal() >= 0.0;
        Chain padded;
        for (std::size_t row = 0; row < x_.size(); ++row) {
            const SparseView weights = is_fixed_[row] ? SparseView() : weights_[row];
            for (std::size_t k = 0; k < weights.size(); ++k) {
                const bool is_gain = x_[weights.indices[k]] > 0.0 || never_loses;
                padded.weights.push_back(weights.indices[k],
                                         (is_gain ? 1.0 - 2 * share_ : 1.0 + 2 * share_) * weights.values[k]);
            }
            padded.weights.end_row();
            padded.constants.push_back(is_fixed_[row] ? 0.0
                                                      : constants_[row] - share_ * std::abs(constants_[row]) -
                                                            slack * largest);
        }
        return solve_chain(padded, x_, budget);
    }

    /// The solution as values that can be promised, if each is at most its padded backup.
    std::optional<std::vector<double>> checked_values() const {
        std::vector<double> values(x_.size());
        for (std::size_t row = 0; row < x_.size(); ++row) {
            const double value = std::abs(x_[row]) >= least_size ? x_[row]
                                 : x_[row] < 0.0                 ? -least_size
                                                                 : 0.0;
            values[row] =
                is_lost_[row] ? objective_.least_possible() : std::max(value, objective_.least_possible());
        }
        for (std::size_t row = 0; row < x_.size(); ++row) {
            if (values[row] == objective_.least_possible()) continue;
            const SparseView weights = weights_[row];
            double total = constants_[row];
            for (std::size_t k = 0; k < weights.size(); ++k)
                total += weights.values[k] * below(values[weights.indices[k]]);
            if (!(values[row] <= std::min(total, objective_.most_possible()))) return std::nullopt;
        }
        return values;
    }

    void write(std::span<const double> values, proof::Controller& controller) const {
        for (std::size_t id = 0; id < firsts_.size(); ++id) {
            const auto own =
                values.subspan(firsts_[id], controller.supports[controller.nodes[id].support].size());
            controller.nodes[id].values = std::make_shared<const std::vector<double>>(own.begin(), own.end());
        }
    }

private:
    double below(double value) const { return value - share_ * std::abs(value); }

    void add_row(const proof::ControllerNode& node, Index state) {
        constants_.push_back(below(model_.reward(state, node.action)));
        gets_out_.push_back(false);
        const SparseView moves = model_.transition(state, node.action);
        for (std::size_t k = 0; k < moves.size(); ++k) {
            const SparseView emission = model_.emission(node.action, moves.indices[k]);
            for (std::size_t i = 0; i < emission.size(); ++i)
                add_term(node, emission.indices[i], moves.indices[k], moves.values[k] * emission.values[i]);
        }
        weights_.end_row();
    }

    void add_term(const proof::ControllerNode& node, Index observation, Index state, double weight) {
        double value = objective_.has_ended(state) ? objective_.terminal(state) : objective_.least_possible();
        const auto link = std::ranges::lower_bound(node.successors, observation, {}, &proof::Link::key);
        if (!objective_.has_ended(state) && link != node.successors.end() && link->key == observation) {
            const proof::ControllerNode& next = controller_.nodes[link->target];
            const std::span<const Index> states = controller_.supports[next.support];
            const auto place = static_cast<Index>(std::ranges::lower_bound(states, state) - states.begin());
            const bool is_there = place < states.size() && states[place] == state;
            if (is_there && link->target < firsts_.size())
                return weights_.push_back(firsts_[link->target] + place, weight);
            if (is_there) value = (*next.values)[place];
        }
        constants_.back() += weight * below(value);
        gets_out_.back() = true;
    }

    /// A probability is exactly 0 where no constant can be reached. A total is lost where the chain may loop
    /// for ever, or reach a state without a promise.
    void fix_what_the_graph_decides() {
        const Transposed sources(weights_, x_.size());
        is_lost_.assign(x_.size(), false);
        if (objective_.is_probability()) {
            for (std::size_t row = 0; row < x_.size(); ++row) is_fixed_.push_back(constants_[row] != 0.0);
            sources.spread(is_fixed_);
            is_fixed_.flip();
            return;
        }
        sources.spread(gets_out_);
        for (std::size_t row = 0; row < x_.size(); ++row)
            is_lost_[row] = !gets_out_[row] || std::isinf(constants_[row]);
        sources.spread(is_lost_);
        is_fixed_ = is_lost_;
    }

    const Pomdp& model_;
    const Objective& objective_;
    const proof::Controller& controller_;
    double share_;
    std::vector<Index> firsts_;
    std::vector<double> x_;
    SparseRows weights_;
    std::vector<double> constants_;
    std::vector<bool> gets_out_;
    /// Held at 0 in the system. Of those, the lost ones promise nothing.
    std::vector<bool> is_fixed_;
    std::vector<bool> is_lost_;
};

}  // namespace

std::optional<double> value_until_goal(const Pomdp& model, const Objective& objective,
                                       proof::Controller& controller, std::size_t count, Budget& budget) {
    GoalChain chain(model, objective, controller, count);
    if (!chain.build(budget)) return std::nullopt;
    double work = 60.0 * static_cast<double>(chain.weight_count());
    for (const double slack : step_slacks) {
        const std::optional<double> solving = chain.solve(slack, budget);
        if (!solving) break;
        work += *solving + 15.0 * static_cast<double>(chain.weight_count());
        if (const auto values = chain.checked_values()) {
            chain.write(*values, controller);
            return work;
        }
    }
    return std::nullopt;
}

}  // namespace boundscope::prover
