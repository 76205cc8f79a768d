#include "core/solvers/refine/layered_controller.hpp"

#include <map>
#include <numeric>
#include <set>

#include "core/policy/simulation.hpp"
#include "core/solvers/controller.hpp"
#include "core/solvers/ranking.hpp"
#include "core/solvers/refine/tuning.hpp"
#include "core/support/hash_index.hpp"

namespace boundscope::refine {
namespace {

/// The chance of being in each state on reaching one node, summed over the ways to it.
struct Arrival {
    std::vector<double> masses;
    double total = 0.0;

    void add(Block block, double mass, BeliefView belief) {
        masses.resize(block.size, 0.0);
        for (std::size_t i = 0; i < belief.size(); ++i)
            masses[belief.indices[i] - block.first] += mass * belief.values[i];
        total += mass;
    }
    Belief average(Block block) const {
        Belief belief;
        for (Index i = 0; i < block.size; ++i) {
            if (masses[i] > 0.0) belief.push_back(block.first + i, masses[i] / total);
        }
        return belief;
    }
    /// The share of `belief` that is not in the average.
    double distance_to(Block block, BeliefView belief) const {
        double distance = 0.0;
        for (std::size_t i = 0; i < belief.size(); ++i)
            distance += std::max(belief.values[i] - masses[belief.indices[i] - block.first] / total, 0.0);
        return distance;
    }
};

}  // namespace

LayeredController::LayeredController(PlanSet blind, std::uint64_t seed)
    : blocks_(blind.blocks()),
      plans_(std::move(blind)),
      jobs_(blocks_.objective().layer_count()),
      backups_([&blocks = blocks_] { return PointBackup(blocks); }),
      random_(seed),
      starts_(best_at_starts(plans_, backups_.local())),
      certified_value_(plans_.promised_at_start(starts_)) {
    Budget unlimited;
    pass_forward(starts_, unlimited);
}

std::vector<bool> LayeredController::certified_nodes() const {
    std::vector<bool> is_node = plans_.best_blind();
    for (const Index id : starts_) is_node[id] = true;
    return plans_.with_successors(std::move(is_node));
}

double LayeredController::take_work() {
    const double work = work_ + backups_.sum(&PointBackup::work);
    return 20'000 + work - std::exchange(taken_work_, work);
}

void LayeredController::suggest(const std::vector<TimedBelief>& beliefs) {
    const auto wanted = jobs_.size() + static_cast<std::size_t>(tuning.suggested_layer_nodes *
                                                                static_cast<double>(node_count_));
    // The heaviest hang together, so that another opening has plans to go on with.
    std::set<std::tuple<Index, Index, const double*>> seen;
    Ranking ranking;
    for (auto i = static_cast<Index>(beliefs.size()); i-- > 0;) {
        const auto& [belief, steps, mass] = beliefs[i];
        if (seen.emplace(steps, belief.indices[0], belief.values.data()).second) ranking.add(i, mass);
    }
    for (const Index i : ranking.best(wanted))
        jobs_[beliefs[i].steps].push_back({Belief::copy_of(beliefs[i].belief)});
}

void LayeredController::improve(std::span<const QTable> unit_uppers, double gap, Budget& budget) {
    unit_uppers_ = unit_uppers;
    care_ = SearchCare::for_gap(gap, blocks_);
    explore(budget);
    if (!pass_backward(budget)) return;

    const std::vector<Index> starts = best_at_starts(plans_, backups_.local());
    if (const double value = plans_.promised_at_start(starts); value > certified_value_) {
        starts_ = starts;
        certified_value_ = value;
    }
    std::vector<bool> is_kept = plans_.active();
    for (const Index id : starts_) is_kept[id] = true;
    plans_.discard_unless(plans_.with_successors(std::move(is_kept)));
    pass_forward(starts, budget);
}

/// An episode that follows the upper bound, and now and then chance. A better way is only taken if it has a
/// plan at every step.
void LayeredController::explore(Budget& budget) {
    const Pomdp& model = blocks_.model();
    Belief belief = draw_start(model, random_).belief;
    for (Index steps = blocks_.objective().steps_at_start();
         steps > 0 && belief.size() > 0 && !budget.exhausted(); --steps) {
        jobs_[steps].push_back({belief});
        const Index action = std::bernoulli_distribution(tuning.chance_of_random_action)(random_)
                                 ? static_cast<Index>(random_() % model.action_count())
                                 : best_action(unit_uppers_[steps].mixed(belief));
        const Index next = draw_from(model.transition(draw_from(belief, random_), action), random_);
        belief = backups_.local().updater().after(belief, action,
                                                  draw_from(model.emission(action, next), random_));
    }
}

bool LayeredController::pass_backward(Budget& budget) {
    std::vector<Plan> found;
    for (Index steps = 1; steps < jobs_.size(); ++steps) {
        const std::vector<Job>& jobs = jobs_[steps];
        const std::uint64_t seed = random_();
        found.assign(jobs.size(), {});
        parallel_ranges(jobs.size(), 8, [&](std::size_t begin, std::size_t end) {
            for (std::size_t i = begin; i < end && !budget.exhausted(); ++i)
                found[i] = best_plan(jobs[i], steps, Draws(seed, i));
        });
        if (budget.exhausted()) return false;

        const auto links = [](const Plan& plan) {
            return std::tie(plan.block, plan.action, plan.successors);
        };
        std::ranges::sort(found, {}, links);
        found.erase(std::ranges::unique(found, {}, links).begin(), found.end());
        parallel_ranges(found.size(), 64, [&](std::size_t begin, std::size_t end) {
            for (Plan& plan : std::span(found).subspan(begin, end - begin)) {
                plan.values = std::make_shared<std::vector<double>>();
                backups_.local().evaluate(plans_, plan, *plan.values);
            }
        });
        plans_.deactivate(steps);
        for (Plan& plan : found) plans_.add(std::move(plan));
    }
    return true;
}

/// A node seldom changes its action, so it tries each of the others only now and then.
Plan LayeredController::best_plan(const Job& job, Index steps, Draws draws) {
    PointBackup& backup = backups_.local();
    const PlanLayer next(plans_, steps - 1);
    const std::vector<double> uppers = unit_uppers_[steps].mixed(job.belief);
    std::vector<Index> actions(uppers.size());
    std::iota(actions.begin(), actions.end(), Index{0});
    std::ranges::stable_sort(actions, std::greater(),
                             [&](Index action) { return std::pair(action == job.action, uppers[action]); });

    Plan best;
    double best_value = -std::numeric_limits<double>::infinity();
    std::vector<Match> matches;
    for (const Index action : actions) {
        const bool is_optional = job.action != no_index && action != job.action;
        if (uppers[action] <= best_value || (is_optional && !draws.by_chance(tuning.chance_of_trying_action)))
            continue;
        const BlockOutcomes& outcomes = backup.updater().outcomes(job.belief, action);
        matches.assign(outcomes.size(), {});
        backup.match(next, outcomes, 0, care_, matches);
        const double value =
            backed_up_value(blocks_, blocks_.model().expected_reward(job.belief, action), outcomes, matches);
        if (value <= best_value) continue;
        best_value = value;
        best = backup.compose(next, blocks_.block_of(job.belief), action, outcomes, matches);
    }
    return best;
}

void LayeredController::pass_forward(std::span<const Index> starts, Budget& budget) {
    BlockUpdater& updater = backups_.local().updater();
    const auto block_of = [&](Index id) { return blocks_.block(plans_[id].block); };
    std::map<Index, Arrival> arrivals;
    for (std::size_t i = 0; i < starts.size(); ++i) {
        const auto& [weight, belief] = blocks_.model().start()[i];
        arrivals[starts[i]].add(block_of(starts[i]), weight, belief);
    }

    std::vector<Split> splits;
    std::size_t count = 0;
    for (Index steps = blocks_.objective().steps_at_start(); steps > 0; --steps) {
        if (budget.exhausted()) return;
        const double lightest =
            tuning.lightest_layer_node * care_.negligible_share / static_cast<double>(arrivals.size());
        std::map<Index, Arrival> next;
        // The ways out of this layer, until all that arrives in the next is known.
        SparseRows posteriors;
        std::vector<Index> targets;
        const std::size_t first_split = splits.size();
        jobs_[steps].clear();
        for (const auto& [id, arrival] : arrivals) {
            if (!(arrival.total > lightest)) continue;
            const Plan& plan = plans_[id];
            const Job& job = jobs_[steps].emplace_back(Job{arrival.average(block_of(id)), plan.action});
            if (steps == 1) continue;
            const BlockOutcomes& outcomes = updater.outcomes(job.belief, plan.action);
            const std::span<const Branch> branches = blocks_.branches(plan.block, plan.action);
            for (std::size_t i = 0, branch = 0; i < outcomes.size(); ++i) {
                while (branches[branch].observation != outcomes.observation(i)) ++branch;
                const double mass = arrival.total * outcomes.probability(i);
                targets.push_back(plan.successors[branch]);
                next[targets.back()].add(block_of(targets.back()), mass, outcomes.posterior(i));
                posteriors.append_row(outcomes.posterior(i));
                splits.push_back(
                    {mass, steps - 1, static_cast<Index>(jobs_[steps].size() - 1), outcomes.observation(i)});
            }
        }
        // A draw lets other ways be tried next time, if these come to nothing.
        const double weight =
            std::pow(blocks_.objective().discount(), blocks_.objective().steps_at_start() - steps);
        for (std::size_t i = 0; i < targets.size(); ++i) {
            const double distance = next[targets[i]].distance_to(block_of(targets[i]), posteriors[i]);
            splits[first_split + i].score *=
                distance > 1e-12 ? weight * distance / std::exponential_distribution<double>()(random_) : 0.0;
        }
        work_ += static_cast<double>(150 * targets.size() + 8 * posteriors.entry_count());
        count += jobs_[steps].size();
        arrivals = std::move(next);
    }
    node_count_ = count;
    add_splits(std::move(splits));
}

void LayeredController::add_splits(std::vector<Split> splits) {
    Ranking ranking;
    for (Index i = 0; i < splits.size(); ++i) ranking.add(i, splits[i].score);
    const auto wanted = tuning.least_new_layer_nodes * jobs_.size() +
                        static_cast<std::size_t>(tuning.layer_growth * static_cast<double>(node_count_));
    for (const Index i : ranking.best(wanted)) {
        const Job& job = jobs_[splits[i].steps + 1][splits[i].job];
        jobs_[splits[i].steps].push_back(
            {backups_.local().updater().after(job.belief, job.action, splits[i].observation)});
    }
}

}  // namespace boundscope::refine
