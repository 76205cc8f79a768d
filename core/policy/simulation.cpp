#include "core/policy/simulation.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/model/belief_set.hpp"
#include "core/model/belief_update.hpp"
#include "core/support/budget.hpp"
#include "core/support/parallel.hpp"

namespace boundscope {
namespace {

double draw_uniform(std::mt19937_64& random) {
    return static_cast<double>(random() >> 11U) * 0x1p-53;
}

/// Whether nothing more can be earned or lost.
bool is_end_state(const Pomdp& model, Index state) {
    for (Index action = 0; action < model.action_count(); ++action) {
        const SparseView next = model.transition(state, action);
        if (model.reward(state, action) != 0.0 || next.size() != 1 || next.indices[0] != state) return false;
    }
    return true;
}

class EpisodeRunner {
public:
    EpisodeRunner(const Pomdp& model, const Policy& policy)
        : model_(model), policy_(policy), updater_(model) {}

    /// Nothing after a stop.
    std::optional<double> run(const Objective& objective, std::size_t steps, std::mt19937_64& random,
                              Budget& budget) {
        const double discount = objective.discount();
        Belief belief = draw_start(model_, random).belief;
        Index state = draw_from(belief, random);
        double total = 0.0;
        double weight = 1.0;
        for (std::size_t step = 0; step < steps && !is_end_state(model_, state); ++step, weight *= discount) {
            if (budget.exhausted()) return std::nullopt;
            const Index action = action_at(
                belief, objective.is_finite() ? objective.steps_at_start() - static_cast<Index>(step) : 0);
            total += weight * model_.reward(state, action);
            state = draw_from(model_.transition(state, action), random);
            belief = updater_.after(belief, action, draw_from(model_.emission(action, state), random));
            if (belief.size() == 0) belief = Belief::unit(state);  // the true state's chance had underflowed
        }
        // An end state that was reached early is still the state at the horizon.
        if (steps == objective.horizon()) total += std::pow(discount, steps) * objective.terminal(state);
        return total;
    }

private:
    /// Episodes share their first beliefs, and in many models all of them.
    Index action_at(BeliefView belief, Index steps_to_go) {
        constexpr std::size_t most_remembered_entries = 4'000'000;
        auto& [seen, actions] = remembered_[steps_to_go];
        if (const auto known = seen.find(belief)) return actions[*known];
        const Index action = policy_.at_steps(steps_to_go).choose(belief).action;
        remembered_entries_ += belief.size();
        if (remembered_entries_ < most_remembered_entries) {
            seen.insert(belief);
            actions.push_back(action);
        }
        return action;
    }

    const Pomdp& model_;
    const Policy& policy_;
    BeliefUpdater updater_;
    std::map<Index, std::pair<BeliefSet, std::vector<Index>>> remembered_;
    std::size_t remembered_entries_ = 0;
};

}  // namespace

Index draw_from(SparseView distribution, std::mt19937_64& random) {
    std::size_t i = 0;
    for (double left = draw_uniform(random);
         i + 1 < distribution.size() && (left -= distribution.values[i]) >= 0.0;)
        ++i;
    return distribution.indices[i];
}

const StartBelief& draw_start(const Pomdp& model, std::mt19937_64& random) {
    std::size_t i = 0;
    for (double left = draw_uniform(random);
         i + 1 < model.start().size() && (left -= model.start()[i].weight) >= 0.0;)
        ++i;
    return model.start()[i];
}

SimulationSummary simulate(const Pomdp& model, const Policy& policy, const SimulationOptions& options,
                           const std::stop_token& stop) {
    SimulationSummary summary;
    if (const auto misfit = policy_misfit(policy, options.objective)) throw std::invalid_argument(*misfit);
    summary.steps = options.steps.value_or(options.objective.steps_until(1e-5));
    if (options.objective.is_finite())
        summary.steps = std::min<std::size_t>(summary.steps, options.objective.steps_at_start());
    std::vector<std::optional<double>> returns(options.episodes);
    Budget budget(stop, options.timeout_seconds);
    with_threads(options.threads, [&] {
        PerThread<EpisodeRunner> runners([&] { return EpisodeRunner(model, policy); });
        parallel_ranges(returns.size(), 4, [&](std::size_t begin, std::size_t end) {
            for (std::size_t episode = begin; episode < end && !budget.exhausted(); ++episode) {
                std::mt19937_64 random(fold_hash(fold_hash(1, options.seed), episode));
                returns[episode] = runners.local().run(options.objective, summary.steps, random, budget);
            }
        });
    });
    summary.stop = budget.reason();
    double squares = 0.0;
    for (const std::optional<double>& value : returns) {
        if (!value) continue;
        const double deviation = *value - summary.mean;
        summary.mean += deviation / static_cast<double>(++summary.episodes);
        squares += deviation * (*value - summary.mean);
        const auto count = static_cast<double>(summary.episodes);
        summary.standard_error = count > 1.0 ? std::sqrt(squares / (count - 1.0) / count) : 0.0;
        if (summary.episodes % (1 + options.episodes / 500) == 0) summary.history.push_back(summary);
    }
    return summary;
}

}  // namespace boundscope
