#include "core/goals/lower/lower_side.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <unordered_map>

#include "core/goals/lower/controllers.hpp"
#include "core/goals/tuning.hpp"
#include "core/policy/simulation.hpp"

namespace boundscope::goals {
namespace {

/// The margins of this many steps are no gain.
constexpr double least_gain_in_margins = 100;

}  // namespace

LowerSide::LowerSide(const GoalModel& problem, std::uint64_t seed)
    : problem_(problem),
      pool_(problem),
      backup_(problem, pool_),
      random_(seed),
      start_plans_(problem.starts().size(), no_index),
      value_(problem.objective().least_possible()) {
    for (const StartBelief& start : problem.starts()) {
        if (start.belief.size() > 0) add_belief(start.belief);
    }
    update_start();
}

Index LowerSide::remember(BeliefView belief) {
    const auto [id, is_new] = beliefs_.insert(belief);
    if (is_new) held_.push_back(no_index);
    return id;
}

void LowerSide::add_belief(BeliefView belief) {
    if (problem_.block_of(belief) != no_index) remember(belief);
}

void LowerSide::hold_at(Index id, Index plan) {
    pool_.hold(plan);
    pool_.release(std::exchange(held_[id], plan));
}

std::optional<Plan> LowerSide::improved(BeliefView belief, const Match& now) {
    work_ += pool_.search_work(belief);
    if (now.value == -infinite) return backup_.improved(belief, now.value, advice_);
    const double size = std::abs(now.value);
    const double least_gain =
        gain_share_ * std::min(gap_, size) + least_gain_in_margins * problem_.share() * size;
    return backup_.improved(belief, now.value + least_gain, advice_);
}

Index LowerSide::keep(Plan plan) {
    const Index id = pool_.reserve();
    pool_.set(id, std::move(plan));
    return id;
}

bool LowerSide::back_up(Index id) {
    const Match now = pool_.best(beliefs_[id]);
    std::optional<Plan> plan = improved(beliefs_[id], now);
    const bool gains = plan.has_value();
    hold_at(id, gains ? keep(std::move(*plan)) : now.plan);
    return gains;
}

void LowerSide::offer(BeliefView belief) {
    if (std::optional<Plan> plan = improved(belief, pool_.best(belief)))
        hold_at(remember(belief), keep(std::move(*plan)));
}

void LowerSide::adopt(Draft draft, bool keeps_all, Budget& budget) {
    const std::vector<Index> added = draft.add_to(pool_, work_, budget);
    for (Index id = 0; id < beliefs_.size() && !added.empty() && !budget.exhausted(); ++id) {
        hold_at(id, pool_.best(beliefs_[id]).plan);
        work_ += pool_.search_work(beliefs_[id]);
    }
    update_start();
    for (const Index plan : keeps_all ? std::span<const Index>() : added) pool_.release(plan);
}

void LowerSide::update_start() {
    double total = problem_.below(problem_.ended_start_value());
    std::vector<Index> plans;
    for (const auto& [weight, belief] : problem_.starts()) {
        plans.push_back(belief.size() == 0 ? no_index : pool_.best(belief).plan);
        for (std::size_t i = 0; i < belief.size(); ++i)
            total +=
                weight * belief.values[i] * problem_.below(pool_.value_at(plans.back(), belief.indices[i]));
    }
    if (!(off_zero_below(total) > value_)) return;
    value_ = off_zero_below(total);
    for (std::size_t i = 0; i < plans.size(); ++i) {
        pool_.hold(plans[i]);
        pool_.release(std::exchange(start_plans_[i], plans[i]));
    }
}

void LowerSide::improve(double allowance, Budget& budget) {
    const double begun = work();
    while (work() < begun + tuning.exploring_share * allowance && !budget.exhausted()) walk(budget);
    sweep_some(begun + allowance, budget);
    if (closing_work_ < tuning.closing_share * work() && !budget.exhausted()) close_loops(budget);
    update_start();
}

/// Follows a true state, so that where no plan knows the way, the state's own best action can show it.
void LowerSide::walk(Budget& budget) {
    constexpr std::array boldnesses{0.0, 0.02, 0.1, 0.3, 1.0};
    const double boldness = boldnesses.at(random_() % boldnesses.size());
    work_ += 200;
    std::vector<Belief> path{problem_.starts()[random_() % problem_.starts().size()].belief};
    if (path[0].size() == 0) return;
    for (Index state = draw_from(path[0], random_); path.size() < tuning.longest_walk;) {
        const Index action = action_on_walk(path.back(), state, boldness);
        if (action == no_index) break;
        state = draw_from(problem_.model().transition(state, action), random_);
        if (problem_.objective().has_ended(state)) break;
        Belief next = backup_.updater().after(path.back(), action,
                                              draw_from(problem_.model().emission(action, state), random_));
        work_ += 200 + 30.0 * static_cast<double>(next.size());
        if (next.size() == 0 || (next == path.back() && random_() % 8 == 0)) break;
        path.push_back(std::move(next));
    }
    for (; !path.empty() && !budget.exhausted(); path.pop_back()) offer(path.back());
}

Index LowerSide::action_on_walk(BeliefView belief, Index state, double boldness) {
    std::uniform_real_distribution<double> chance;
    if (chance(random_) >= boldness) {
        work_ += pool_.search_work(belief);
        if (const Index plan = pool_.best(belief).plan; plan != no_index) return pool_[plan].action;
    }
    thread_local std::vector<Index> open;
    problem_.list_offered(belief, open);
    if (open.empty()) return no_index;
    const bool is_advised = std::ranges::count(open, advice_.actions[state]) > 0 &&
                            chance(random_) < (boldness == 1.0 ? 0.9 : 0.5);
    return is_advised ? advice_.actions[state] : open[random_() % open.size()];
}

void LowerSide::sweep_some(double until, Budget& budget) {
    for (std::size_t idle = 0;
         work() < until && idle < 2 * std::size_t{beliefs_.size()} && !budget.exhausted(); ++idle) {
        if (swept_ == sweep_.size()) begin_sweep();
        if (!back_up(sweep_[swept_++])) continue;
        ++gains_in_sweep_;
        idle = 0;
    }
}

/// Later blocks come first, and in a block the newer beliefs, so that a gain gets far in one sweep. Small
/// gains wait while there are many large ones, since each plan that is kept may live on in those that lead to
/// it.
void LowerSide::begin_sweep() {
    if (4 * gains_in_sweep_ > sweep_.size()) gain_share_ = std::min(1.5 * gain_share_, 1e-3);
    if (20 * gains_in_sweep_ < sweep_.size()) gain_share_ = std::max(gain_share_ / 2, 1e-7);
    swept_ = gains_in_sweep_ = 0;
    sweep_.resize(beliefs_.size());
    std::iota(sweep_.rbegin(), sweep_.rend(), 0);
    std::ranges::stable_sort(sweep_, {},
                             [&](Index id) { return problem_.block_of(beliefs_[id].indices[0]); });
    if (pool_.size() > 2 * plans_when_collected_ + 1000) {
        pool_.collect();
        plans_when_collected_ = pool_.size();
    }
}

void LowerSide::close_loops(Budget& budget) {
    const double begun = work();
    Draft draft(problem_);
    std::unordered_map<Index, Index> nodes;
    std::vector<Index> witnesses;
    for (Index id = 0; id < beliefs_.size() && !draft.is_full(); ++id) {
        if (held_[id] == no_index || !nodes.try_emplace(held_[id], draft.size()).second) continue;
        draft.add(pool_[held_[id]].support, pool_[held_[id]].action);
        witnesses.push_back(id);
    }
    for (Index node = 0; node < draft.size() && !budget.exhausted(); ++node) {
        const Outcomes& outcomes = backup_.updater().outcomes(beliefs_[witnesses[node]], draft.action(node));
        for (std::size_t k = 0; k < outcomes.size(); ++k) {
            if (problem_.has_ended(outcomes.posterior(k))) continue;
            const Index plan = pool_.best(outcomes.posterior(k)).plan;
            work_ += 200 + pool_.search_work(outcomes.posterior(k));
            if (const auto found = nodes.find(plan); found != nodes.end()) {
                draft.link(node, outcomes.observation(k), found->second);
            } else {
                draft.link_to_plan(node, outcomes.observation(k), plan);
            }
        }
    }
    adopt(std::move(draft), false, budget);
    closing_work_ += work() - begun;
}

proof::Controller LowerSide::controller() const {
    proof::Controller controller;
    std::unordered_map<Index, Index> supports;
    std::unordered_map<Index, Index> nodes;
    const std::vector<Index> plans = pool_.reached_from(start_plans_);
    for (const Index plan : plans) nodes.emplace(plan, static_cast<Index>(nodes.size()));
    for (const Index id : plans) {
        Plan& plan = controller.nodes.emplace_back(pool_[id]);
        const auto [support, is_new] = supports.try_emplace(plan.support, controller.supports.size());
        if (is_new) controller.supports.append(problem_.block(plan.support));
        plan.support = support->second;
        for (proof::Link& link : plan.successors) link.target = nodes.at(link.target);
    }
    for (std::size_t i = 0; i < start_plans_.size(); ++i) {
        controller.starts.push_back(
            start_plans_[i] == no_index
                ? add_idle_node(problem_, problem_.model().start()[i].belief, controller)
                : nodes.at(start_plans_[i]));
    }
    return controller;
}

}  // namespace boundscope::goals
