#include "core/solvers/refine/lower_side.hpp"

#include "core/policy/simulation.hpp"
#include "core/solvers/refine/ranking.hpp"

namespace boundscope::refine {
namespace {

/// The share of episodes that follow the upper bound throughout.
constexpr double optimism = 0.05;
constexpr double optimism_when_stalled = 0.6;
constexpr std::size_t tries_per_node = 6;
constexpr int evaluation_sweeps = 6;
constexpr double chance_of_random_action = 0.03;
constexpr double chance_of_optimistic_action = 0.05;

}  // namespace

LowerSide::LowerSide(const BlockModel& blocks, const QTable& blind, std::uint64_t seed)
    : blocks_(blocks),
      plans_(blocks, blind),
      beliefs_(plans_.size()),
      is_superseded_(plans_.size(), false),
      planners_([&blocks] { return Planner(blocks); }),
      random_(seed),
      policy_(plans_.policy(plans_.shelved())),
      certified_value_(start_value_of(*policy_, blocks)) {}

double LowerSide::estimate_at(BeliefView belief) {
    return planners_.local().match(plans_, belief, {}, 0, care_).value;
}

double LowerSide::estimate() {
    double total = 0.0;
    for (const auto& [weight, belief] : blocks_.model().start()) total += weight * estimate_at(belief);
    return total;
}

double LowerSide::take_work() {
    const double work = planners_.sum(&Planner::work);
    return 20'000 + work - std::exchange(taken_work_, work);
}

PlanSet LowerSide::snapshot() const {
    const std::vector<bool> is_node = plans_.shelved();
    PlanSet copy = plans_.detached(is_node);
    copy.reshelve(is_node);
    return copy;
}

void LowerSide::suggest(const std::vector<BeliefView>& beliefs) {
    suggested_.insert(suggested_.end(), beliefs.begin(), beliefs.end());
}

void LowerSide::improve(const QTable& unit_uppers, double gap, Budget& budget) {
    unit_uppers_ = &unit_uppers;
    care_ = SearchCare::for_gap(gap, blocks_);
    const double before = estimate();
    grow(budget);
    back_up_nodes(budget);
    evaluate(budget);
    drop_unused(budget);
    is_stalled_ = estimate() - before < 1e-5 * gap;
}

/// Mostly follows the controller, but now and then the upper bound or chance.
std::vector<Belief> LowerSide::simulate_episode(bool is_optimistic, Budget& budget) {
    const Pomdp& model = blocks_.model();
    Planner& planner = planners_.local();
    std::uniform_real_distribution<double> uniform(0.0, 1.0);
    // Longer than the discount suggests, since a far reward must be met to be learnt.
    const double ending = std::max((is_optimistic ? 0.3 : 0.7) * (1.0 - blocks_.discount()), 0.003);
    std::vector<Belief> episode{draw_start(model, random_).belief};
    while (uniform(random_) >= ending && !budget.exhausted()) {
        const BeliefView belief = episode.back();
        const double choice = uniform(random_);
        Index action = 0;
        if (choice < chance_of_random_action) {
            action = static_cast<Index>(random_() % model.action_count());
        } else if (is_optimistic || choice < chance_of_random_action + chance_of_optimistic_action) {
            action = best_action(unit_uppers_->mixed(belief));
        } else {
            action = plans_[planner.match(plans_, belief, {}, 0, care_).plan].action;
        }
        const Index next = draw_from(model.transition(draw_from(belief, random_), action), random_);
        Belief posterior =
            planner.updater().after(belief, action, draw_from(model.emission(action, next), random_));
        if (posterior.size() == 0) break;
        if (posterior != episode.back()) episode.push_back(std::move(posterior));
    }
    return episode;
}

LowerSide::Proposal LowerSide::back_up(BeliefView belief, Index own_plan) {
    Planner& planner = planners_.local();
    const double known = own_plan != no_index ? plans_.value_at(own_plan, belief) : estimate_at(belief);
    const std::vector<double> uppers = unit_uppers_->mixed(belief);
    Ranking by_upper;
    for (Index action = 0; action < uppers.size(); ++action) by_upper.add(action, uppers[action] - known);
    Proposal best{{}, 1e-13 * blocks_.magnitude()};
    std::vector<Match> matches;
    for (const Index action : by_upper.best_in_order(uppers.size())) {
        if (uppers[action] <= known + best.gain) break;
        const Outcomes& outcomes = planner.updater().outcomes(belief, action);
        matches.assign(outcomes.size(), {});
        planner.match(plans_, outcomes, 0, care_, matches);
        const double gain =
            backed_up_value(blocks_, blocks_.model().expected_reward(belief, action), outcomes, matches) -
            known;
        if (gain <= best.gain) continue;
        const bool keeps_action = own_plan != no_index && plans_[own_plan].action == action;
        best = {planner.compose(plans_, blocks_.block_of(belief), action, outcomes, matches,
                                keeps_action ? &plans_[own_plan] : nullptr),
                gain};
    }
    return best;
}

/// A belief becomes a node when its backup gains more than is typical.
bool LowerSide::try_node(BeliefView exact) {
    // A node's belief only steers its choices, so it can do without its lightest states.
    Belief belief = without_light_states(exact, 0.05 * care_.negligible_share);
    Proposal proposal = back_up(belief, no_index);
    const bool is_worthwhile = !proposal.plan.successors.empty() && proposal.gain >= typical_gain_;
    typical_gain_ += 0.05 * (proposal.gain - typical_gain_);
    if (is_worthwhile) add_node(std::move(proposal.plan), std::move(belief));
    return is_worthwhile;
}

void LowerSide::add_node(Plan plan, Belief belief) {
    plan.values = std::make_shared<std::vector<double>>();
    planners_.local().evaluate(plans_, plan, *plan.values);
    plans_.add(std::move(plan));
    beliefs_.push_back(std::move(belief));
    is_superseded_.push_back(false);
}

/// Episodes are backed up from their end, so that a distant reward reaches the start at once.
void LowerSide::grow(Budget& budget) {
    const std::size_t wanted = 20 + node_count() / 5;
    const std::size_t stride = 1 + suggested_.size() / wanted;
    for (std::size_t i = 0; i < suggested_.size() && !budget.exhausted(); i += stride)
        try_node(suggested_[suggested_.size() - 1 - i]);
    suggested_.clear();
    std::size_t added = 0;
    for (std::size_t tried = 0; added < wanted && tried < tries_per_node * wanted && !budget.exhausted();) {
        const bool is_optimistic =
            std::bernoulli_distribution(is_stalled_ ? optimism_when_stalled : optimism)(random_);
        const std::vector<Belief> episode = simulate_episode(is_optimistic, budget);
        for (auto belief = episode.rbegin(); belief != episode.rend() && !budget.exhausted(); ++belief)
            added += try_node(*belief) ? 1U : 0U;
        tried += episode.size();
    }
}

void LowerSide::for_each_node(Budget& budget, const std::function<void(Index)>& visit) const {
    parallel_ranges(plans_.size() - plans_.blind_count(), 8, [&](std::size_t begin, std::size_t end) {
        for (std::size_t i = begin; i < end && !budget.exhausted(); ++i) {
            const auto id = static_cast<Index>(plans_.blind_count() + i);
            if (plans_.is_alive(id)) visit(id);
        }
    });
}

/// New successors are taken in place, which is what closes cycles. A new action makes a new node, since the
/// nodes that lead here chose this one for its action.
void LowerSide::back_up_nodes(Budget& budget) {
    std::vector<Proposal> proposals(plans_.size());
    for_each_node(budget, [&](Index id) {
        if (!is_superseded_[id]) proposals[id] = back_up(beliefs_[id], id);
    });
    for (Index id = 0; id < proposals.size() && !budget.exhausted(); ++id) {
        Plan& plan = proposals[id].plan;
        if (plan.successors.empty()) continue;
        is_superseded_[id] = plan.action != plans_[id].action;
        if (is_superseded_[id]) {
            add_node(std::move(plan), beliefs_[id]);
        } else {
            plans_.edit(id).successors = std::move(plan.successors);
        }
    }
}

/// A rebuilt vector is kept only when it is better at its own belief. Otherwise a node that has just chosen
/// to wait once would be valued as waiting for ever, and drag down all that lead to it.
void LowerSide::evaluate(Budget& budget) {
    const std::vector<bool> is_node = plans_.shelved();
    std::vector<Index> order = plans_.successors_first(is_node);
    std::erase_if(order, [&](Index id) { return id < plans_.blind_count(); });
    std::vector<double> values;
    for (int sweep = 0; sweep < evaluation_sweeps && !budget.exhausted(); ++sweep) {
        for (const Index id : order) {
            if (id % 16 == 0 && budget.exhausted()) return;
            planners_.local().evaluate(plans_, plans_[id], values);
            const double before = plans_.value_at(id, beliefs_[id]);
            plans_.edit(id).values->swap(values);
            if (plans_.value_at(id, beliefs_[id]) < before) plans_.edit(id).values->swap(values);
        }
    }
    if (!budget.exhausted()) plans_.reshelve(is_node);
}

std::vector<Index> LowerSide::start_plans() {
    std::vector<Index> best;
    for (const StartBelief& start : blocks_.model().start())
        best.push_back(planners_.local().match(plans_, start.belief, {}, 0, {}).plan);
    return best;
}

void LowerSide::drop_unused(Budget& budget) {
    std::vector<Index> best(plans_.size(), no_index);
    for_each_node(budget, [&](Index id) {
        best[id] = planners_.local().match(plans_, beliefs_[id], {}, 0, care_).plan;
    });
    if (budget.exhausted()) return;
    std::vector<bool> is_kept(plans_.size(), false);
    std::ranges::copy(start_plans(), std::back_inserter(best));
    for (const Index id : best) {
        if (id != no_index) is_kept[id] = true;
    }
    is_kept = plans_.with_successors(std::move(is_kept));
    plans_.reshelve(is_kept);
    plans_.discard_unless(is_kept);
    for (Index id = 0; id < plans_.size(); ++id) {
        if (!is_kept[id]) beliefs_[id] = {};
    }
}

void LowerSide::certify(double tolerance, Budget& budget) {
    const std::vector<Index> starts = start_plans();
    std::vector<bool> is_used = plans_.best_blind();
    for (const Index id : starts) is_used[id] = true;
    is_used = plans_.with_successors(std::move(is_used));
    PlanSet copy = plans_.detached(is_used);
    const std::optional<CertifiedPolicy> certified =
        certify_controller(copy, is_used, starts, tolerance, planners_.local(), budget);
    if (!certified || certified->value <= certified_value_) return;
    policy_ = certified->policy;
    certified_value_ = certified->value;
}

}  // namespace boundscope::refine
