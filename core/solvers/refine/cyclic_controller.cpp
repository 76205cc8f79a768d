#include "core/solvers/refine/cyclic_controller.hpp"

#include "core/policy/simulation.hpp"
#include "core/solvers/ranking.hpp"
#include "core/solvers/refine/tuning.hpp"
#include "core/solvers/tuning.hpp"

namespace boundscope::refine {

CyclicController::CyclicController(PlanSet blind, std::uint64_t seed)
    : ProvenController(blind, PointBackup(blind.blocks())),
      blocks_(blind.blocks()),
      plans_(std::move(blind)),
      beliefs_(plans_.size()),
      is_superseded_(plans_.size(), false),
      backups_([&blocks = blocks_] { return PointBackup(blocks); }),
      random_(seed) {}

double CyclicController::estimate_at(BeliefView belief) {
    return backups_.local().match(plans_, belief, {}, 0, care_).value;
}

double CyclicController::estimate() {
    double total = 0.0;
    for (const auto& [weight, belief] : blocks_.model().start()) total += weight * estimate_at(belief);
    return total;
}

double CyclicController::take_work() {
    const double work = backups_.sum(&PointBackup::work);
    // A round also lays the nodes' vectors out for searching, twice, and compares each in every sweep.
    const std::size_t layout = 8 * node_count() * blocks_.model().state_count() / blocks_.block_count();
    return 20'000 + static_cast<double>(layout) + work - std::exchange(taken_work_, work);
}

void CyclicController::adopt(const FoundPlans& found) {
    const std::vector<bool> is_needed = found.plans.reached_from(found.starts);
    const auto count =
        static_cast<std::size_t>(std::count(is_needed.begin() + plans_.blind_count(), is_needed.end(), true));
    if (count > tuning.most_adopted_nodes + node_count()) return;
    for (const Index id : plans_.adopt(found.plans, is_needed)) {
        beliefs_.push_back(without_light_states(found.belief_of(id),
                                                tuning.kept_share_of_negligible * care_.negligible_share));
        is_superseded_.push_back(false);
    }
}

void CyclicController::suggest(const std::vector<TimedBelief>& beliefs) {
    std::ranges::transform(beliefs, std::back_inserter(suggested_), &TimedBelief::belief);
}

void CyclicController::improve(std::span<const QTable> unit_uppers, double gap, Budget& budget) {
    unit_uppers_ = unit_uppers.data();
    care_ = SearchCare::for_gap(gap, blocks_);
    const double before = estimate();
    if (may_grow_) grow(budget);
    back_up_nodes(budget);
    evaluate(budget);
    drop_unused(budget);
    is_stalled_ = estimate() - before < tuning.stalled_gain * gap;
}

std::vector<Belief> CyclicController::begin_episode() {
    if (ways_.empty() || !std::bernoulli_distribution(tuning.chance_of_way)(random_))
        return {draw_start(blocks_.model(), random_).belief};
    std::vector<Belief> episode;
    std::ranges::transform(ways_.back(), std::back_inserter(episode), &Belief::copy_of);
    ways_.pop_back();
    return episode;
}

/// Mostly follows the controller, but now and then the upper bound or chance.
std::vector<Belief> CyclicController::simulate_episode(bool is_optimistic, Budget& budget) {
    const Pomdp& model = blocks_.model();
    PointBackup& backup = backups_.local();
    std::uniform_real_distribution<double> uniform(0.0, 1.0);
    const double ending = std::max(
        (is_optimistic ? tuning.optimistic_ending_share : tuning.ending_share) * blocks_.objective().decay(),
        tuning.least_ending_chance);
    std::vector<Belief> episode = begin_episode();
    while (uniform(random_) >= ending && !budget.exhausted()) {
        const BeliefView belief = episode.back();
        const double choice = uniform(random_);
        Index action = 0;
        if (choice < tuning.chance_of_random_action) {
            action = static_cast<Index>(random_() % model.action_count());
        } else if (is_optimistic ||
                   choice < tuning.chance_of_random_action + tuning.chance_of_optimistic_action) {
            action = best_action(unit_uppers_->mixed(belief));
        } else {
            action = plans_[backup.match(plans_, belief, {}, 0, care_).plan].action;
        }
        const Index next = draw_from(model.transition(draw_from(belief, random_), action), random_);
        Belief posterior =
            backup.updater().after(belief, action, draw_from(model.emission(action, next), random_));
        if (posterior.size() == 0) break;
        if (posterior != episode.back()) episode.push_back(std::move(posterior));
    }
    return episode;
}

CyclicController::Proposal CyclicController::back_up(BeliefView belief, Index own_plan) {
    PointBackup& backup = backups_.local();
    const double known = own_plan != no_index ? plans_.value_at(own_plan, belief) : estimate_at(belief);
    const std::vector<double> uppers = unit_uppers_->mixed(belief);
    Ranking by_upper;
    for (Index action = 0; action < uppers.size(); ++action) by_upper.add(action, uppers[action] - known);
    Proposal best{{}, least_real_gain(blocks_, known)};
    std::vector<Match> matches;
    for (const Index action : by_upper.best_in_order(uppers.size())) {
        if (uppers[action] <= known + best.gain) break;
        const BlockOutcomes& outcomes = backup.updater().outcomes(belief, action);
        matches.assign(outcomes.size(), {});
        backup.match(plans_, outcomes, 0, care_, matches);
        const double gain =
            backed_up_value(blocks_, blocks_.model().expected_reward(belief, action), outcomes, matches) -
            known;
        if (gain <= best.gain) continue;
        const bool keeps_action = own_plan != no_index && plans_[own_plan].action == action;
        best = {backup.compose(plans_, blocks_.block_of(belief), action, outcomes, matches,
                               keeps_action ? &plans_[own_plan] : nullptr),
                gain};
    }
    return best;
}

/// A belief becomes a node when its backup gains more than is typical.
bool CyclicController::try_node(BeliefView exact) {
    // A node's belief only steers its choices, so it can do without its lightest states.
    Belief belief = without_light_states(exact, tuning.kept_share_of_negligible * care_.negligible_share);
    Proposal proposal = back_up(belief, no_index);
    const bool is_worthwhile = !proposal.plan.successors.empty() && proposal.gain >= typical_gain_;
    typical_gain_ += tuning.gain_smoothing * (proposal.gain - typical_gain_);
    if (is_worthwhile) add_node(std::move(proposal.plan), std::move(belief));
    return is_worthwhile;
}

void CyclicController::add_node(Plan plan, Belief belief) {
    plan.values = std::make_shared<std::vector<double>>();
    backups_.local().evaluate(plans_, plan, *plan.values);
    plans_.add(std::move(plan));
    beliefs_.push_back(std::move(belief));
    is_superseded_.push_back(false);
}

/// Episodes are backed up from their end, so that a distant reward reaches the start at once.
void CyclicController::grow(Budget& budget) {
    const std::size_t wanted =
        tuning.least_new_nodes +
        static_cast<std::size_t>(tuning.node_growth * static_cast<double>(node_count()));
    const std::size_t stride = 1 + suggested_.size() / wanted;
    for (std::size_t i = 0; i < suggested_.size() && !budget.exhausted(); i += stride)
        try_node(suggested_[suggested_.size() - 1 - i]);
    suggested_.clear();
    std::size_t added = 0;
    for (std::size_t tried = 0;
         added < wanted && tried < tuning.tries_per_node * wanted && !budget.exhausted();) {
        const bool is_optimistic = std::bernoulli_distribution(is_stalled_ ? tuning.optimism_when_stalled
                                                                           : tuning.optimism)(random_);
        const std::vector<Belief> episode = simulate_episode(is_optimistic, budget);
        for (auto belief = episode.rbegin(); belief != episode.rend() && !budget.exhausted(); ++belief)
            added += try_node(*belief) ? 1U : 0U;
        tried += episode.size();
    }
}

void CyclicController::for_each_node(Budget& budget, const std::function<void(Index)>& visit) const {
    parallel_ranges(plans_.size() - plans_.blind_count(), 8, [&](std::size_t begin, std::size_t end) {
        for (std::size_t i = begin; i < end && !budget.exhausted(); ++i) {
            const auto id = static_cast<Index>(plans_.blind_count() + i);
            if (plans_.is_alive(id)) visit(id);
        }
    });
}

/// New successors are taken in place, which is what closes cycles. A new action makes a new node, since the
/// nodes that lead here chose this one for its action.
void CyclicController::back_up_nodes(Budget& budget) {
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
void CyclicController::evaluate(Budget& budget) {
    const std::vector<bool> is_node = plans_.active();
    std::vector<Index> order = plans_.successors_first(is_node);
    std::erase_if(order, [&](Index id) { return id < plans_.blind_count(); });
    std::vector<double> values;
    for (int sweep = 0; sweep < tuning.evaluation_sweeps && !budget.exhausted(); ++sweep) {
        for (const Index id : order) {
            if (id % 16 == 0 && budget.exhausted()) return;
            backups_.local().evaluate(plans_, plans_[id], values);
            const double before = plans_.value_at(id, beliefs_[id]);
            plans_.edit(id).values->swap(values);
            if (plans_.value_at(id, beliefs_[id]) < before) plans_.edit(id).values->swap(values);
        }
    }
    if (!budget.exhausted()) plans_.activate_only(is_node);
}

std::optional<FoundPlans> CyclicController::found_plans() {
    starts_ = best_at_starts(plans_, backups_.local());
    return FoundPlans{plans_, starts_, [this](Index id) { return beliefs_[id].view(); }};
}

std::optional<FoundPlans> CyclicController::proven_plans() const {
    return FoundPlans{best().plans, best().starts,
                      [this](Index id) { return is_best_own_ ? beliefs_[id].view() : BeliefView(); }};
}

void CyclicController::drop_unused(Budget& budget) {
    std::vector<Index> best(plans_.size(), no_index);
    for_each_node(budget, [&](Index id) {
        best[id] = backups_.local().match(plans_, beliefs_[id], {}, 0, care_).plan;
    });
    if (budget.exhausted()) return;
    std::vector<bool> is_kept(plans_.size(), false);
    std::ranges::copy(best_at_starts(plans_, backups_.local()), std::back_inserter(best));
    for (const Index id : best) {
        if (id != no_index) is_kept[id] = true;
    }
    is_kept = plans_.with_successors(std::move(is_kept));
    plans_.activate_only(is_kept);
    plans_.discard_unless(is_kept);
    for (Index id = 0; id < plans_.size(); ++id) {
        if (!is_kept[id]) beliefs_[id] = {};
    }
}

PlanController CyclicController::controller_from(std::vector<bool> is_node) {
    return controller_of(plans_, std::move(is_node), best_at_starts(plans_, backups_.local()));
}

void CyclicController::certify(double tolerance, Budget& budget) {
    PlanController controller = controller_from(plans_.best_blind());
    if (certify_by_sweeps(controller, tolerance, shared_tuning.most_controller_sweeps, backups_.local(),
                          budget) &&
        take_if_better(std::move(controller)))
        is_best_own_ = true;
}

void CyclicController::settle_own_controller(double& work, Budget& budget) {
    const std::vector<bool> is_active = plans_.active();
    PlanController controller = controller_from(is_active);
    if (!certify_by_settling(controller, work, budget)) return;

    for (Index id = 0; id < plans_.size(); ++id) {
        const bool is_blind = id < plans_.blind_count();
        if (is_blind || (is_active[id] &&
                         controller.plans.value_at(id, beliefs_[id]) > plans_.value_at(id, beliefs_[id])))
            plans_.edit(id).values = std::make_shared<std::vector<double>>(*controller.plans[id].values);
    }
    plans_.activate_only(is_active);
    controller.start_at_best(backups_.local());
    if (take_if_better(std::move(controller))) is_best_own_ = true;
}

double CyclicController::settle(std::span<const BeliefView> beliefs, Budget& budget) {
    double work = 0.0;
    settle_own_controller(work, budget);
    std::optional<PlanController> found = lockstep_.search(
        plans_, beliefs.first(std::min(beliefs.size(), lockstep_.wanted_beliefs())), work, budget);
    if (!found || found->value() <= certified_value()) return work;
    for (const Index id : plans_.adopt(found->plans, found->plans.reached_from(found->starts))) {
        beliefs_.push_back(Belief::copy_of(beliefs[id - plans_.blind_count()]));
        is_superseded_.push_back(false);
    }
    if (take_if_better(std::move(*found))) is_best_own_ = false;
    return work;
}

}  // namespace boundscope::refine
