#include "core/policy/simulation.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>
#include <set>

#include "core/model/belief_set.hpp"
#include "core/model/belief_update.hpp"
#include "core/model/posing.hpp"
#include "core/model/reachable.hpp"
#include "core/policy/batch_chooser.hpp"
#include "core/policy/controller_reach.hpp"
#include "core/support/budget.hpp"
#include "core/support/parallel.hpp"

namespace boundscope {
namespace {

/// Episodes that take their steps together. More share a tile's way into the cache; a stop loses them all.
constexpr std::size_t batch_with_tiles = 32;
constexpr std::size_t batch_without_tiles = 4;
/// A controller is searched for a trap after this many steps, and again at each doubling.
constexpr std::size_t first_trap_search = 128;

double draw_uniform(std::mt19937_64& random) {
    return static_cast<double>(random() >> 11U) * 0x1p-53;
}

enum class Fate : std::uint8_t { NotRun, Going, Rests, Arrived, Failed, Endless };

struct EpisodeResult {
    double total = 0.0;
    Fate fate = Fate::NotRun;
};

/// What all threads read.
struct SimulationSetup {
    SimulationSetup(const Pomdp& pomdp, const Policy& followed, const SimulationOptions& asked,
                    std::size_t most_steps)
        : model(pomdp), policy(followed), options(asked), steps(most_steps) {
        for (Index layer = 1; !policy.is_controller() && layer <= policy.horizon().value_or(1); ++layer)
            choosers.emplace_back(policy.at_steps(layer));
        const Objective& objective = options.objective;
        fates.assign(model.state_count(), Fate::Going);
        if (!objective.has_goal()) {
            for (const Index state : resting_states(model)) fates[state] = Fate::Rests;
            return;
        }
        std::vector<Index> distances(model.state_count(), no_index);
        for (Index state = 0; state < model.state_count(); ++state) {
            if (objective.has_ended(state)) distances[state] = 0;
        }
        distances = fewest_steps(model, std::move(distances));
        for (Index state = 0; state < model.state_count(); ++state) {
            if (distances[state] == no_index) fates[state] = Fate::Endless;
            if (objective.has_ended(state))
                fates[state] = objective.has_arrived(state) ? Fate::Arrived : Fate::Failed;
        }
    }

    const Pomdp& model;
    const Policy& policy;
    const SimulationOptions& options;
    std::size_t steps;
    /// One for each of the policy's layers; none for a controller.
    std::vector<BatchChooser> choosers;
    /// What entering each state means.
    std::vector<Fate> fates;
};

class EpisodeRunner {
public:
    explicit EpisodeRunner(const SimulationSetup& setup)
        : setup_(setup), model_(setup.model), objective_(setup.options.objective), updater_(setup.model) {}

    /// After a stop it leaves all as they were, since those that end first are no fair sample.
    void run(std::size_t first, std::span<EpisodeResult> results, Budget& budget) {
        std::vector<Walker> walkers;
        for (std::size_t i = 0; i < results.size(); ++i) walkers.push_back(begin(first + i));
        std::vector<Walker*> going;
        going.reserve(walkers.size());
        for (Walker& walker : walkers) going.push_back(&walker);
        double weight = 1.0;
        for (std::size_t step = 0; step < setup_.steps; ++step, weight *= objective_.discount()) {
            std::erase_if(going, [](const Walker* walker) { return walker->result.fate != Fate::Going; });
            if (going.empty()) break;
            if ((!setup_.policy.is_controller() || step % 64 == 0) && budget.exhausted()) return;
            if (!setup_.policy.is_controller()) choose_actions(going, step);
            for (Walker* walker : going) advance(*walker, step, weight);
        }
        for (std::size_t i = 0; i < results.size(); ++i) results[i] = finish(walkers[i]);
    }

private:
    struct Walker {
        std::mt19937_64 random;
        Belief belief = {};
        Index state = 0;
        Index node = 0;
        Index action = 0;
        EpisodeResult result = {};
    };

    Walker begin(std::size_t episode) const {
        Walker walker{std::mt19937_64(fold_hash(fold_hash(1, setup_.options.seed), episode))};
        const StartBelief& start = draw_start(model_, walker.random);
        if (!setup_.policy.is_controller()) walker.belief = start.belief;
        walker.node = setup_.policy.start_node(static_cast<std::size_t>(&start - model_.start().data()));
        walker.state = draw_from(start.belief, walker.random);
        walker.result.fate = setup_.fates[walker.state];
        return walker;
    }

    void advance(Walker& walker, std::size_t step, double weight) {
        const Policy& policy = setup_.policy;
        const Index action = policy.is_controller() ? policy.vector(walker.node).action : walker.action;
        walker.result.total += weight * model_.reward(walker.state, action);
        walker.state = draw_from(model_.transition(walker.state, action), walker.random);
        walker.result.fate = setup_.fates[walker.state];
        const Index observation = draw_from(model_.emission(action, walker.state), walker.random);
        if (policy.is_controller()) {
            walker.node = policy.next_node(walker.node, observation);
            const bool is_due =
                objective_.has_goal() && step >= first_trap_search && std::has_single_bit(step);
            if (is_due && walker.result.fate == Fate::Going && is_trapped({walker.node, walker.state}, step))
                walker.result.fate = Fate::Endless;
            return;
        }
        walker.belief = updater_.after(walker.belief, action, observation);
        // The true state's chance may have underflowed.
        if (walker.belief.size() == 0) walker.belief = Belief::unit(walker.state);
    }

    /// Whether no end can follow. It looks at no more pairs than the episode has taken steps.
    bool is_trapped(NodeAndState at, std::size_t most_pairs) const {
        const Policy& policy = setup_.policy;
        std::set<std::pair<Index, Index>> seen{{at.node, at.state}};
        for (std::vector<NodeAndState> open{at}; !open.empty();) {
            const auto [node, state] = open.back();
            open.pop_back();
            const Index action = policy.vector(node).action;
            for (const Index next : model_.transition(state, action).indices) {
                if (objective_.has_ended(next) || seen.size() > most_pairs) return false;
                for (const Index observation : model_.emission(action, next).indices) {
                    const Index successor = policy.next_node(node, observation);
                    if (seen.emplace(successor, next).second) open.push_back({successor, next});
                }
            }
        }
        return true;
    }

    EpisodeResult finish(const Walker& walker) const {
        EpisodeResult result = walker.result;
        // A resting state that was reached early is still the state at the horizon.
        if (setup_.steps == objective_.horizon() || objective_.has_ended(walker.state))
            result.total += std::pow(objective_.discount(), setup_.steps) * objective_.terminal(walker.state);
        if (result.fate == Fate::Endless) result.total = objective_.value_of_missing();
        return result;
    }

    /// Episodes share their first beliefs, and in many models all of them.
    void choose_actions(const std::vector<Walker*>& going, std::size_t step) {
        constexpr std::size_t most_remembered_entries = 4'000'000;
        const Index to_go =
            objective_.is_finite() ? objective_.steps_at_start() - static_cast<Index>(step) : 1;
        auto& [seen, actions] = remembered_[to_go];
        std::vector<Walker*> asking;
        std::vector<BeliefView> beliefs;
        for (Walker* walker : going) {
            // Beliefs that differ by rounding may break a tie differently, and which came first depends on
            // the threads.
            const std::optional<Index> known = seen.find(walker->belief);
            if (known && std::ranges::equal(seen[*known].values, walker->belief.values)) {
                walker->action = actions[*known];
                continue;
            }
            asking.push_back(walker);
            beliefs.push_back(walker->belief);
        }
        const std::vector<std::size_t> chosen = setup_.choosers[to_go - 1].choose(beliefs);
        for (std::size_t i = 0; i < asking.size(); ++i) {
            asking[i]->action = setup_.policy.at_steps(to_go).vector(chosen[i]).action;
            remembered_entries_ += beliefs[i].size();
            if (remembered_entries_ < most_remembered_entries && seen.insert(beliefs[i]).is_new)
                actions.push_back(asking[i]->action);
        }
    }

    const SimulationSetup& setup_;
    const Pomdp& model_;
    const Objective& objective_;
    BeliefUpdater updater_;
    std::map<Index, std::pair<BeliefSet, std::vector<Index>>> remembered_;
    std::size_t remembered_entries_ = 0;
};

void summarise(std::span<const EpisodeResult> results, const Objective& objective,
               SimulationSummary& summary) {
    double squares = 0.0;
    for (const auto& [total, fate] : results) {
        if (fate == Fate::NotRun) continue;
        const double deviation = total - summary.mean;
        summary.mean += deviation / static_cast<double>(++summary.episodes);
        squares += deviation * (total - summary.mean);
        const auto count = static_cast<double>(summary.episodes);
        summary.standard_error = count > 1.0 ? std::sqrt(squares / (count - 1.0) / count) : 0.0;
        if (summary.episodes % (1 + results.size() / 500) == 0) summary.history.push_back(summary);
    }
    if (!objective.has_goal()) return;
    const auto count_of = [&](Fate fate) {
        return static_cast<std::size_t>(std::ranges::count(results, fate, &EpisodeResult::fate));
    };
    summary.endings = {count_of(Fate::Arrived), count_of(Fate::Failed), count_of(Fate::Endless),
                       count_of(Fate::Going)};
    if (summary.endings.endless == 0 || objective.is_probability()) return;
    summary.mean = objective.value_of_missing();
    summary.standard_error = 0.0;
    summary.history.clear();
}

}  // namespace

std::pair<double, double> confidence_interval(const ReturnEstimate& estimate, const Objective& objective) {
    if (!objective.is_probability())
        return {estimate.mean - estimate.margin(), estimate.mean + estimate.margin()};
    const double share = estimate.mean - objective.least_possible();
    const double pull = 1.96 * 1.96 / static_cast<double>(estimate.episodes);
    const double middle = (share + pull / 2) / (1.0 + pull);
    const double half = std::sqrt(pull * (share * (1.0 - share) + pull / 4)) / (1.0 + pull);
    return {objective.least_possible() + (share > 0.0 ? middle - half : 0.0),
            objective.least_possible() + (share < 1.0 ? middle + half : 1.0)};
}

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
    std::vector<EpisodeResult> results(options.episodes);
    Budget budget(stop, options.timeout_seconds);
    const SimulationSetup setup(model, policy, options, summary.steps);
    const std::size_t batch = std::ranges::any_of(setup.choosers, &BatchChooser::has_tiles)
                                  ? batch_with_tiles
                                  : batch_without_tiles;
    with_threads(options.threads, [&] {
        PerThread<EpisodeRunner> runners([&] { return EpisodeRunner(setup); });
        parallel_ranges((results.size() + batch - 1) / batch, 1, [&](std::size_t begin, std::size_t end) {
            for (std::size_t first = begin * batch; first < end * batch && !budget.exhausted();
                 first += batch) {
                runners.local().run(
                    first, std::span(results).subspan(first, std::min(batch, results.size() - first)),
                    budget);
            }
        });
    });
    summary.stop = budget.reason();
    summarise(results, options.objective, summary);
    return summary;
}

}  // namespace boundscope
