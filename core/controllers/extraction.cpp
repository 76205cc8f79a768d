#include "core/controllers/extraction.hpp"

#include <algorithm>
#include <cmath>

#include "core/model/belief_update.hpp"
#include "core/policy/batch_chooser.hpp"
#include "core/policy/choice.hpp"
#include "core/policy/simulation.hpp"

namespace boundscope::controllers {
namespace {

/// More of either find rarer vectors, and take longer.
constexpr std::size_t episodes_watched = 200;
constexpr std::size_t most_steps_watched = 300;
/// With a horizon every step has vectors of its own. Favouring the early ones keeps whole layers, whose last
/// links can then lead back to them.
constexpr double horizon_favour = 0.7;

/// The mass that two beliefs do not have in common, and some more if the policy acts differently there.
double distance_between(BeliefView first, BeliefView second, bool acts_alike) {
    constexpr double other_action = 0.5;
    double total = 0.0;
    for (std::size_t i = 0, j = 0; i < first.size() && j < second.size();) {
        if (first.indices[i] == second.indices[j]) total += std::min(first.values[i], second.values[j]);
        ++(first.indices[i] <= second.indices[j] ? i : j);
    }
    return 1.0 - total + (acts_alike ? 0.0 : other_action);
}

}  // namespace

struct PolicyUse::Walker {
    Belief belief;
    Index state = 0;
    std::size_t vector = 0;
};

PolicyUse::PolicyUse(const Pomdp& model, const Objective& objective, const Policy& policy, std::uint64_t seed,
                     Budget& budget)
    : model_(model), objective_(objective), policy_(policy) {
    std::mt19937_64 random(seed);
    std::vector<Walker> walkers;
    for (std::size_t i = 0; i < episodes_watched; ++i) {
        const StartBelief& start = draw_start(model, random);
        walkers.push_back({start.belief, draw_from(start.belief, random),
                           policy.start_node(static_cast<std::size_t>(&start - model.start().data()))});
    }
    std::optional<BatchChooser> chooser;
    Visits visits;
    double weight = 1.0;
    for (Index step = 0; step < std::min(objective.steps_until(0.01), most_steps_watched); ++step) {
        std::erase_if(walkers, [&](const Walker& walker) { return objective.has_ended(walker.state); });
        if (walkers.empty() || budget.exhausted() || weight < 1e-9) break;
        const Index steps = policy.horizon() ? *policy.horizon() - step : 0;
        if (!policy.is_controller()) {
            if (!chooser || policy.horizon()) chooser.emplace(policy.at_steps(steps));
            std::vector<BeliefView> beliefs;
            beliefs.reserve(walkers.size());
            for (const Walker& walker : walkers) beliefs.push_back(walker.belief);
            const std::vector<std::size_t> chosen = chooser->choose(beliefs);
            for (std::size_t i = 0; i < walkers.size(); ++i) walkers[i].vector = chosen[i];
        }
        take_step(walkers, steps, weight, random, visits);
        weight *= objective.discount();
    }
    for (const auto& [key, masses] : visits) {
        Use& use = uses_.emplace_back(Use{key, policy.at_steps(key.first).vector(key.second).action});
        for (const auto& [state, mass] : masses) use.belief.push_back(state, mass);
        use.mass = use.belief.view().sum();
        for (double& probability : use.belief.values) probability /= use.mass;
    }
    std::ranges::stable_sort(uses_, std::greater(), [&](const Use& use) {
        return use.mass * std::pow(horizon_favour, policy.horizon().value_or(0) - use.key.first);
    });
}

void PolicyUse::take_step(std::vector<Walker>& walkers, Index steps, double weight, std::mt19937_64& random,
                          Visits& visits) const {
    BeliefUpdater updater(model_);
    for (Walker& walker : walkers) {
        std::map<Index, double>& masses = visits[{steps, walker.vector}];
        for (std::size_t i = 0; i < walker.belief.size(); ++i)
            masses[walker.belief.indices[i]] += weight * walker.belief.values[i];
        const Index action = policy_.at_steps(steps).vector(walker.vector).action;
        walker.state = draw_from(model_.transition(walker.state, action), random);
        const Index observation = draw_from(model_.emission(action, walker.state), random);
        walker.belief = updater.after(walker.belief, action, observation);
        if (walker.belief.size() == 0) walker.belief = Belief::unit(walker.state);
        if (policy_.is_controller())
            walker.vector = policy_.next_node(static_cast<Index>(walker.vector), observation);
    }
}

class PolicyUse::Linker {
public:
    Linker(const PolicyUse& use, std::span<const Use> kept, Index most_nodes, bool goes_by_value)
        : model_(use.model_),
          policy_(use.policy_),
          most_nodes_(most_nodes),
          goes_by_value_(goes_by_value),
          updater_(use.model_) {
        for (const Use& one : kept) add(one.key, one.belief);
    }

    Draft link(Budget& budget) {
        Draft draft;
        const Index steps = policy_.horizon().value_or(0);
        for (std::size_t start = 0; start < model_.start().size(); ++start) {
            const Belief& belief = model_.start()[start].belief;
            const std::size_t vector =
                policy_.is_controller() ? policy_.start_node(start) : policy_.choose(belief).vector;
            draft.starts.push_back(node_for({steps, vector}, belief));
        }
        while (draft.size() < keys_.size()) {
            const Index number = draft.size();
            DraftNode& node = draft.nodes.emplace_back(
                DraftNode{action_of(keys_[number]), std::vector<Index>(model_.observation_count(), number)});
            if (!budget.exhausted()) link_node(number, node);
        }
        return draft;
    }

private:
    Index action_of(Key key) const { return policy_.at_steps(key.first).vector(key.second).action; }

    Index add(Key key, Belief belief) {
        keys_.push_back(key);
        beliefs_.push_back(std::move(belief));
        return numbers_[key] = static_cast<Index>(keys_.size() - 1);
    }

    void link_node(Index number, DraftNode& node) {
        const auto [steps, vector] = keys_[number];
        const Index left = steps > 1 ? steps - 1 : steps;
        const Outcomes& outcomes = updater_.outcomes(beliefs_[number], node.action);
        for (std::size_t i = 0; i < outcomes.size(); ++i) {
            const Index observation = outcomes.observation(i);
            if (observation >= own_observation_count(model_)) continue;
            const std::size_t wanted = policy_.is_controller()
                                           ? policy_.next_node(static_cast<Index>(vector), observation)
                                           : policy_.at_steps(left).choose(outcomes.posterior(i)).vector;
            node.links[observation] = node_for({left, wanted}, outcomes.posterior(i));
        }
    }

    Index node_for(Key wanted, BeliefView belief) {
        if (const auto known = numbers_.find(wanted); known != numbers_.end()) return known->second;
        if (keys_.size() < most_nodes_) return add(wanted, Belief::copy_of(belief));
        // The floor says nothing. A nearby belief with another action is better than a far one.
        const auto fitness = [&](Index node) {
            const bool acts_alike = action_of(keys_[node]) == action_of(wanted);
            const PolicyChoice choice =
                !goes_by_value_ ? PolicyChoice{.uncovered = 1.0} : policy_.assess(keys_[node].second, belief);
            const bool is_valued = choice.uncovered == 0.0;
            return std::tuple(is_valued, is_valued ? choice.value : 0.0,
                              -distance_between(belief, beliefs_[node], acts_alike));
        };
        Index best = 0;
        auto best_fitness = fitness(0);
        for (Index node = 1; node < keys_.size(); ++node) {
            const auto own = fitness(node);
            if (own > best_fitness) best = node;
            best_fitness = std::max(best_fitness, own);
        }
        return best;
    }

    const Pomdp& model_;
    const Policy& policy_;
    Index most_nodes_;
    bool goes_by_value_;
    BeliefUpdater updater_;
    std::vector<Key> keys_;
    std::vector<Belief> beliefs_;
    std::map<Key, Index> numbers_;
};

Draft PolicyUse::draft(Index most_nodes, Budget& budget) const {
    const std::span<const Use> kept = std::span(uses_).first(std::min<std::size_t>(uses_.size(), most_nodes));
    // Values for different steps to go cannot be compared.
    return Linker(*this, kept, most_nodes, !policy_.horizon()).link(budget);
}

Draft PolicyUse::spread_draft(Index most_nodes, std::mt19937_64& random, Budget& budget) const {
    std::vector<Use> kept;
    std::vector<double> weights(uses_.size(), HUGE_VAL);
    for (std::size_t next = 0; !uses_.empty() && !budget.exhausted();) {
        const Use& added = kept.emplace_back(uses_[next]);
        for (std::size_t i = 0; i < uses_.size(); ++i) {
            const double distance =
                distance_between(uses_[i].belief, added.belief, uses_[i].action == added.action);
            weights[i] = std::min(weights[i], distance > 1e-9 ? uses_[i].mass * distance : 0.0);
        }
        if (kept.size() == most_nodes || std::ranges::max(weights) == 0.0) break;
        next = std::discrete_distribution<std::size_t>(weights.begin(), weights.end())(random);
    }
    return Linker(*this, kept, static_cast<Index>(std::max<std::size_t>(kept.size(), 1)), false).link(budget);
}

}  // namespace boundscope::controllers
