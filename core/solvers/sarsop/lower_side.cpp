#include "core/solvers/sarsop/lower_side.hpp"

#include <cmath>
#include <numeric>

#include "core/solvers/condense.hpp"
#include "core/solvers/sarsop/tuning.hpp"
#include "core/solvers/tuning.hpp"

namespace boundscope::sarsop {

LowerSide::LowerSide(PlanSet blind, BeliefTree& tree, std::span<const Index> roots)
    : tree_(tree),
      roots_(roots),
      plans_(std::move(blind)),
      witnesses_(plans_.size(), no_index),
      backups_([&blocks = plans_.blocks()] { return PointBackup(blocks); }),
      next_pruning_(plans_.size() + tuning.least_plans_between_prunings) {
    review_start();
}

void LowerSide::review_start() {
    std::vector<Index> best;
    for (const Index root : roots_) {
        refresh(root);
        best.push_back(tree_[root].lower.plan);
    }
    const double value = plans_.promised_at_start(best);
    if (value > value_) std::tie(value_, start_plans_) = std::pair(value, best);
}

double LowerSide::promised_at(Index id) {
    if (!plans_.is_alive(tree_[id].lower.plan)) refresh(id);
    return plans_.promised_at(tree_[id].lower.plan, tree_.belief(id));
}

void LowerSide::back_up_path(std::span<const Index> path, std::span<const double> action_uppers,
                             Budget& budget) {
    const std::size_t actions = plans_.blocks().model().action_count();
    for (std::size_t i = path.size(); i-- > 0 && !budget.exhausted();)
        back_up(path[i], action_uppers.subspan(i * actions, actions));
    review_start();
}

double LowerSide::refresh(Index id) {
    Node& node = tree_[id];
    if (!plans_.is_alive(node.lower.plan)) {
        node.lower = {};
        node.plans_met = 0;
    }
    node.lower =
        backups_.local().match({plans_, node.steps}, tree_.belief(id), node.lower, node.plans_met, care_);
    node.plans_met = plans_.size();
    return node.lower.value;
}

void LowerSide::refresh(const Node& node, Choice& choice, const BlockOutcomes& outcomes) {
    choice.matches.resize(outcomes.size());
    for (Match& match : choice.matches) {
        if (plans_.is_alive(match.plan)) continue;
        match = {};
        choice.plans_met = 0;
    }
    backups_.local().match(layer_after(node.steps), outcomes, choice.plans_met, care_, choice.matches);
    choice.plans_met = plans_.size();
}

void LowerSide::back_up(Index id, std::span<const double> action_uppers) {
    Node& node = tree_[id];
    const BeliefView belief = tree_.belief(id);
    const BlockModel& blocks = plans_.blocks();
    const double known = refresh(id);
    const double to_beat = known + least_real_gain(blocks, known);
    std::vector<double> values(action_uppers.size(), to_beat);
    const std::size_t work_each =
        belief.size() * blocks.branches(blocks.block_of(belief), 0).size() *
        (8 + plans_.tiles(blocks.block_of(belief), layer_after(node.steps).steps).tile_count());
    parallel_ranges(
        values.size(), 1 + tuning.least_search_work / work_each, [&](std::size_t begin, std::size_t end) {
            for (auto action = static_cast<Index>(begin); action < end; ++action) {
                if (action_uppers[action] <= to_beat) continue;
                Choice& choice = node.choices[action];
                const BlockOutcomes& outcomes = backups_.local().updater().outcomes(belief, action);
                refresh(node, choice, outcomes);
                values[action] = backed_up_value(blocks, choice.reward, outcomes, choice.matches);
            }
        });
    const Index action = best_action(values);
    if (values[action] <= to_beat) return;

    PointBackup& backup = backups_.local();
    Plan plan = backup.compose(layer_after(node.steps), blocks.block_of(belief), action,
                               backup.updater().outcomes(belief, action), node.choices[action].matches);
    plan.values = std::make_shared<std::vector<double>>();
    backup.evaluate(plans_, plan, *plan.values);
    witnesses_.push_back(id);
    const Index added = plans_.add(std::move(plan));
    if (const double value = plans_.value_at(added, belief); value > known) node.lower = {added, value};
    node.plans_met = plans_.size();
}

/// Delta-dominance: whether the witness's best plan is better at every belief within delta of it.
bool LowerSide::is_dominated_nearby(Index plan, Index witness) const {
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
    return best.value - plans_.value_at(plan, belief) >= tuning.dominance_distance * std::sqrt(squared_slope);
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
    for (const Index plan : start_plans_) is_kept[plan] = true;
    const std::vector<bool> was_active = plans_.active();
    for (Index plan = 0; plan < plans_.size(); ++plan) {
        if (is_kept[plan] || !was_active[plan]) continue;
        is_kept[plan] = plan < plans_.blind_count() ||
                        (is_live_node[witnesses_[plan]] && !is_dominated_nearby(plan, witnesses_[plan]));
    }
    plans_.activate_only(is_kept);
    plans_.discard_unless(plans_.with_successors(is_kept));
    const std::size_t made = plans_.active_count() - plans_.blind_count();
    next_pruning_ = plans_.active_count() + tuning.least_plans_between_prunings +
                    std::max(made, nodes.size() / tuning.beliefs_per_plan_between_prunings);
}

/// Points each active plan at the active plans that are best after it. That closes cycles, so it mostly earns
/// as much with far fewer vectors.
PlanController LowerSide::as_controller() {
    PointBackup& backup = backups_.local();
    const std::vector<bool> is_active = plans_.active();
    PlanController controller{plans_.detached(is_active), is_active, start_plans_};
    for (Index id = plans_.blind_count(); id < plans_.size(); ++id) {
        if (!is_active[id]) continue;
        Plan& plan = controller.plans.edit(id);
        const BlockOutcomes& outcomes = backup.updater().outcomes(tree_.belief(witnesses_[id]), plan.action);
        std::vector<Match> matches(outcomes.size());
        backup.match(plans_, outcomes, 0, {}, matches);
        plan.successors = backup.compose(plans_, plan.block, plan.action, outcomes, matches).successors;
    }
    return controller;
}

void LowerSide::adopt_better(const PlanController& certified, const std::function<Index(Index)>& witness_of) {
    std::vector<Index> better;
    for (Index id = plans_.blind_count(); id < certified.plans.size(); ++id) {
        if (certified.is_node[id] &&
            certified.plans.value_at(id, tree_.belief(witness_of(id))) > refresh(witness_of(id)))
            better.push_back(id);
    }
    for (const Index id : plans_.adopt(certified.plans, certified.plans.reached_from(better)))
        witnesses_.push_back(witness_of(id));
    tree_.forget_matches();
    review_start();
}

/// A plan's belief becomes a node that no trial has come to. It only steers, so a state stands in for one
/// that is lost.
void LowerSide::adopt(const FoundPlans& certified) {
    const std::vector<bool> is_needed = certified.plans.reached_from(certified.starts);
    for (const Index id : plans_.adopt(certified.plans, is_needed)) {
        const BeliefView belief = certified.belief_of(id);
        const Belief first_state = Belief::unit(plans_.blocks().block(certified.plans[id].block).first);
        witnesses_.push_back(tree_.reach(belief.empty() ? first_state.view() : belief, 0,
                                         std::numeric_limits<double>::infinity(), no_index));
    }
    // A blind plan may have been raised under its number.
    for (const Index root : roots_) tree_[root].plans_met = 0;
    review_start();
}

double LowerSide::settle(Budget& budget) {
    double work = 0.0;
    if (PlanController linked = as_controller(); certify_by_settling(linked, work, budget))
        adopt_better(linked, [&](Index id) { return witnesses_[id]; });

    std::vector<Index> nodes(tree_.size());
    std::iota(nodes.begin(), nodes.end(), Index{0});
    std::ranges::stable_sort(nodes, std::greater(), [&](Index id) { return tree_[id].visits; });
    nodes.resize(std::min(nodes.size(), lockstep_.wanted_beliefs()));
    std::vector<BeliefView> beliefs(nodes.size());
    std::ranges::transform(nodes, beliefs.begin(), [&](Index id) { return tree_.belief(id); });
    if (const auto found = lockstep_.search(plans_, beliefs, work, budget))
        adopt_better(*found, [&](Index id) { return nodes[id - plans_.blind_count()]; });
    return work;
}

PolicyPtr LowerSide::policy(double search_work) {
    const std::vector<bool> is_active = plans_.active();
    std::vector<bool> is_needed = plans_.best_blind();
    for (const Index id : start_plans_) is_needed[id] = true;
    const std::size_t entries = plans_.entry_count(is_active);
    if (entries <= tuning.most_controller_entries && plans_.active_count() <= tuning.most_controller_plans) {
        if (!plans_.blocks().objective().is_finite()) {
            PlanController small = as_controller();
            Budget unlimited;
            const bool is_certified = certify_by_sweeps(
                small, tuning.controller_precision * plans_.blocks().magnitude(),
                std::min(tuning.most_rebuilt_entries / entries, shared_tuning.most_controller_sweeps),
                backups_.local(), unlimited);
            if (is_certified && small.value() >= value_) return small.plans.policy(is_active);
        }
        // The other active plans are not needed at the start, but say what other beliefs are worth.
        for (Index id = 0; id < plans_.size(); ++id) is_needed[id] = is_needed[id] || is_active[id];
    }
    is_needed = plans_.with_successors(std::move(is_needed));
    if (!plans_.blocks().objective().is_finite() &&
        plans_.entry_count(is_needed) > tuning.least_condensed_entries) {
        const std::optional<PlanController> small =
            condense(plans_, value_, static_cast<std::size_t>(std::ranges::count(is_needed, true)) / 2,
                     std::min(tuning.condensing_share * search_work, tuning.most_condensing_work));
        if (small) {
            is_needed = plans_.best_blind();
            for (const Index id : small->starts) is_needed[id] = true;
            return small->plans.policy(small->plans.with_successors(std::move(is_needed)));
        }
    }
    return plans_.policy(is_needed);
}

}  // namespace boundscope::sarsop
