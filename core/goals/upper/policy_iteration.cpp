#include "core/goals/upper/policy_iteration.hpp"

#include <algorithm>

#include "core/goals/goal_model.hpp"
#include "core/goals/tuning.hpp"
#include "core/prover/chain_solver.hpp"

namespace boundscope::goals {
namespace {

class PolicyIteration {
public:
    PolicyIteration(Relaxation& part, double share, double& work, Budget& budget)
        : part_(part), share_(share), work_(work), budget_(budget), chosen_(part.vertex_count(), no_index) {}

    bool run() {
        for (double& value : part_.values) value = std::isinf(value) ? 0.0 : value;
        if (!choose_greedily() && !order_.empty()) {
            guess();
            choose_greedily();
        }
        for (int round = 0, repeats = 0; round < tuning.most_policy_iterations && repeats < 3; ++round) {
            if (!evaluate()) return false;
            if (holds()) return true;
            if (!improve()) ++repeats;
        }
        return false;
    }

private:
    void count_sweep() {
        work_ += static_cast<double>(4 * part_.edges.entry_count() + 6 * part_.choices.size());
    }

    /// Where the greedy choices would never end, others stand in. Returns whether none had to.
    bool choose_greedily() {
        std::vector<bool> allowed(part_.choices.size(), false);
        for (Index vertex = 0; vertex < part_.vertex_count(); ++vertex) {
            chosen_[vertex] = part_.best_choice(vertex, share_).choice;
            allowed[chosen_[vertex]] = true;
        }
        WaysToEnds ways = ways_to_ends(part_, allowed);
        const bool all_end = ways.order.size() == part_.vertex_count();
        if (!all_end) {
            for (Index choice = 0; choice < allowed.size(); ++choice)
                allowed[choice] = allowed[choice] || ways.choices[part_.owners[choice]] == no_index;
            ways = ways_to_ends(part_, allowed);
            for (const Index vertex : ways.order) chosen_[vertex] = ways.choices[vertex];
        }
        order_ = std::move(ways.order);
        work_ += 30.0 * static_cast<double>(part_.edges.entry_count());
        return all_end;
    }

    /// Values from above say little far from the ends. This works outward from those, and takes a successor
    /// that has no estimate yet for a return to the same vertex.
    void guess() {
        order_ = ways_to_ends(part_, std::vector<bool>(part_.choices.size(), true)).order;
        std::vector<bool> is_known(part_.vertex_count(), false);
        for (const Index vertex : order_) {
            double best = -infinite;
            for (Index choice = part_.first_choices[vertex]; choice < part_.first_choices[vertex + 1];
                 ++choice) {
                const SparseView weights = part_.edges[choice];
                double total = part_.choices[choice].constant;
                double leaving = 1.0;
                for (std::size_t k = 0; k < weights.size(); ++k) {
                    if (is_known[weights.indices[k]]) {
                        total += weights.values[k] * part_.values[weights.indices[k]];
                    } else {
                        leaving -= weights.values[k];
                    }
                }
                if (leaving > 1e-9) best = std::max(best, total / leaving);
            }
            is_known[vertex] = best > -infinite;
            if (is_known[vertex]) part_.values[vertex] = best;
        }
        for (int count = 0; count < tuning.sweeps_before_solving && !budget_.exhausted(); ++count) {
            for (const Index vertex : order_) part_.values[vertex] = part_.best_choice(vertex, share_).value;
            count_sweep();
        }
    }

    bool evaluate() {
        prover::Chain chain;
        for (const Index choice : chosen_) {
            const SparseView weights = part_.edges[choice];
            for (std::size_t k = 0; k < weights.size(); ++k) {
                const double factor = 1.0 + (part_.values[weights.indices[k]] > 0.0 ? 2 : -2) * share_;
                chain.weights.push_back(weights.indices[k], factor * weights.values[k]);
            }
            chain.weights.end_row();
            const double constant = part_.choices[choice].constant;
            chain.constants.push_back(constant + share_ * std::abs(constant));
        }
        const std::optional<double> work = prover::solve_chain(chain, part_.values, budget_);
        for (double& value : part_.values) value = off_zero_above(value);
        work_ += work.value_or(0.0);
        return work.has_value();
    }

    /// A better choice is taken at once, so that its gain reaches the vertices further out in the same round.
    bool improve() {
        bool has_changed = false;
        for (int count = 0; count < tuning.sweeps_before_solving && !budget_.exhausted(); ++count) {
            for (Index place = 0; place < part_.vertex_count(); ++place) {
                const Index vertex = order_.empty() ? place : order_[place];
                const Relaxation::Best best = part_.best_choice(vertex, share_);
                if (best.value <= part_.values[vertex]) continue;
                has_changed = std::exchange(chosen_[vertex], best.choice) != best.choice || has_changed;
                part_.values[vertex] = part_.value_of(best.choice, 2 * share_);
            }
            count_sweep();
            if (!has_changed) break;
        }
        return has_changed;
    }

    bool holds() {
        count_sweep();
        for (Index choice = 0; choice < part_.choices.size(); ++choice) {
            if (!(part_.value_of(choice, share_) <= part_.values[part_.owners[choice]])) return false;
        }
        return true;
    }

    Relaxation& part_;
    double share_;
    double& work_;
    Budget& budget_;
    std::vector<Index> chosen_;
    /// All vertices, nearest to an end first; or none, if there is no end.
    std::vector<Index> order_;
};

}  // namespace

bool iterate_policies(Relaxation& part, double share, double& work, Budget& budget) {
    std::vector<double> values = part.values;
    if (PolicyIteration(part, share, work, budget).run()) {
        std::ranges::transform(values, part.values, part.values.begin(), std::ranges::min);
        return true;
    }
    part.values = std::move(values);
    return false;
}

}  // namespace boundscope::goals
