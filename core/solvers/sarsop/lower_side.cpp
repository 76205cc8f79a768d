#include "core/solvers/sarsop/lower_side.hpp"

#include <cmath>

#include "core/solvers/controller.hpp"

namespace boundscope::sarsop {
namespace {

/// Below this, handing work to another thread costs more than it saves.
constexpr std::size_t least_search_work = 10000;

constexpr std::size_t least_plans_between_prunings = 64;

}  // namespace

LowerSide::LowerSide(const BlockModel& blocks, BeliefTree& tree, const QTable& blind)
    : tree_(tree),
      plans_(blocks, blind),
      witnesses_(plans_.size(), no_index),
      planners_([&blocks] { return Planner(blocks); }),
      next_pruning_(plans_.size() + least_plans_between_prunings) {}

double LowerSide::refresh(Index id) {
    Node& node = tree_[id];
    if (!plans_.is_alive(node.lower.plan)) {
        node.lower = {};
        node.plans_met = 0;
    }
    node.lower = planners_.local().match(plans_, tree_.belief(id), node.lower, node.plans_met, care_);
    node.plans_met = plans_.size();
    return node.lower.value;
}

void LowerSide::refresh(Choice& choice, const Outcomes& outcomes) {
    choice.matches.resize(outcomes.size());
    for (Match& match : choice.matches) {
        if (plans_.is_alive(match.plan)) continue;
        match = {};
        choice.plans_met = 0;
    }
    planners_.local().match(plans_, outcomes, choice.plans_met, care_, choice.matches);
    choice.plans_met = plans_.size();
}

void LowerSide::back_up(Index id, std::span<const double> action_uppers) {
    Node& node = tree_[id];
    const BeliefView belief = tree_.belief(id);
    const BlockModel& blocks = plans_.blocks();
    const double to_beat = refresh(id) + 1e-14 * blocks.magnitude();
    std::vector<double> values(action_uppers.size(), to_beat);
    const std::size_t work_each = belief.size() * blocks.branches(blocks.block_of(belief), 0).size() *
                                  (8 + plans_.shelf(blocks.block_of(belief)).tile_count());
    parallel_ranges(values.size(), 1 + least_search_work / work_each,
                    [&](std::size_t begin, std::size_t end) {
                        for (auto action = static_cast<Index>(begin); action < end; ++action) {
                            if (action_uppers[action] <= to_beat) continue;
                            Choice& choice = node.choices[action];
                            const Outcomes& outcomes = planners_.local().updater().outcomes(belief, action);
                            refresh(choice, outcomes);
                            values[action] = backed_up_value(blocks, choice.reward, outcomes, choice.matches);
                        }
                    });
    const Index action = best_action(values);
    if (values[action] <= to_beat) return;

    Planner& planner = planners_.local();
    Plan plan = planner.compose(plans_, blocks.block_of(belief), action,
                                planner.updater().outcomes(belief, action), node.choices[action].matches);
    plan.values = std::make_shared<std::vector<double>>();
    planner.evaluate(plans_, plan, *plan.values);
    witnesses_.push_back(id);
    const Index added = plans_.add(std::move(plan));
    node.lower = {added, plans_.value_at(added, belief)};
    node.plans_met = plans_.size();
}

/// Delta-dominance: whether the witness's best plan is better at every belief within delta of it.
bool LowerSide::is_dominated_nearby(Index plan, Index witness) const {
    constexpr double delta = 1e-4;
    const Match& best = tree_[witness].lower;
    const BeliefView belief = tree_.belief(witness);
    const std::vector<double>& winner = *plans_[best.plan].values;
    const std::vector<double>& loser = *plans_[plan].values;
    const Index first = plans_.blocks().block(plans_[plan].block).first;
    // Only where the loser is better can a nearby belief turn the order round.
    double squared_slope = 0.0;
    for (const Index state : belief.indices) {
        const double lead = std::max(loser[state - first] - winner[state - first], 0.0);
        squared_slope += lead * lead;
    }
    return best.value - plans_.value_at(plan, belief) >= delta * std::sqrt(squared_slope);
}

void LowerSide::prune(const std::vector<Index>& nodes, Budget& budget) {
    parallel_ranges(nodes.size(), 64, [&](std::size_t begin, std::size_t end) {
        for (std::size_t i = begin; i < end && !budget.exhausted(); ++i) refresh(nodes[i]);
    });
    if (budget.exhausted()) return;
    std::vector<bool> is_live_node(tree_.size(), false);
    std::vector<bool> is_kept(plans_.size(), false);
    for (const Index id : nodes) {
        is_live_node[id] = true;
        is_kept[tree_[id].lower.plan] = true;
    }
    const std::vector<bool> was_shelved = plans_.shelved();
    for (Index plan = 0; plan < plans_.size(); ++plan) {
        if (is_kept[plan] || !was_shelved[plan]) continue;
        is_kept[plan] = plan < plans_.blind_count() ||
                        (is_live_node[witnesses_[plan]] && !is_dominated_nearby(plan, witnesses_[plan]));
    }
    plans_.reshelve(is_kept);
    plans_.discard_unless(plans_.with_successors(is_kept));
    const std::size_t made = plans_.shelved_count() - plans_.blind_count();
    next_pruning_ = plans_.shelved_count() + least_plans_between_prunings + std::max(made, nodes.size() / 16);
}

/// Points each active plan at the active plans that are best after it. That closes cycles, so it mostly earns
/// as much with far fewer vectors. Null where it does not.
PolicyPtr LowerSide::as_controller(const std::vector<bool>& is_active, std::span<const Index> start_plans,
                                   double value) {
    Planner& planner = planners_.local();
    PlanSet controller = plans_.detached(is_active);
    for (Index id = plans_.blind_count(); id < plans_.size(); ++id) {
        if (!is_active[id]) continue;
        Plan& plan = controller.edit(id);
        const Outcomes& outcomes = planner.updater().outcomes(tree_.belief(witnesses_[id]), plan.action);
        std::vector<Match> matches(outcomes.size());
        planner.match(plans_, outcomes, 0, {}, matches);
        plan.successors = planner.compose(plans_, plan.block, plan.action, outcomes, matches).successors;
    }
    Budget moment({}, 0.05);
    const auto certified = certify_controller(controller, is_active, start_plans,
                                              1e-10 * plans_.blocks().magnitude(), planner, moment);
    return certified && certified->value >= value ? certified->policy : nullptr;
}

PolicyPtr LowerSide::policy(const std::vector<Index>& roots) {
    constexpr std::size_t few_entries = 20'000;
    const std::vector<bool> is_active = plans_.shelved();
    std::vector<bool> is_needed = plans_.best_blind();
    std::vector<Index> start_plans;
    double value = 0.0;
    for (std::size_t i = 0; i < roots.size(); ++i) {
        start_plans.push_back(tree_[roots[i]].lower.plan);
        is_needed[start_plans.back()] = true;
        value += plans_.blocks().model().start()[i].weight * tree_[roots[i]].lower.value;
    }
    if (plans_.entry_count(is_active) <= few_entries && plans_.shelved_count() <= 500) {
        if (PolicyPtr small = as_controller(is_active, start_plans, value)) return small;
        // The other active plans are not needed at the start, but say what other beliefs are worth.
        for (Index id = 0; id < plans_.size(); ++id) is_needed[id] = is_needed[id] || is_active[id];
    }
    return plans_.policy(plans_.with_successors(is_needed));
}

}  // namespace boundscope::sarsop
