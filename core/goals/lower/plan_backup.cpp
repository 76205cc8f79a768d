#include "core/goals/lower/plan_backup.hpp"

#include <algorithm>

#include "core/goals/lower/draft.hpp"

namespace boundscope::goals {

PlanBackup::PlanBackup(const GoalModel& problem, const PlanPool& pool)
    : problem_(problem),
      pool_(pool),
      updater_(problem.model()),
      successors_(problem.model().observation_count(), no_index),
      arrivals_(problem.model().state_count()) {}

std::optional<Plan> PlanBackup::improved(BeliefView belief, double to_beat, const StateAdvice& advice) {
    problem_.list_offered(belief, open_);
    ranked_.clear();
    for (const Index action : open_) {
        double most = 0.0;
        for (std::size_t i = 0; i < belief.size(); ++i)
            most += belief.values[i] *
                    advice.values[std::size_t{belief.indices[i]} * problem_.model().action_count() + action];
        ranked_.emplace_back(-most, action);
    }
    std::ranges::sort(ranked_);
    work_ += 100 + 3.0 * static_cast<double>(belief.size() * problem_.model().action_count());

    Index best = no_index;
    for (const auto& [negated_most, action] : ranked_) {
        if (-negated_most <= to_beat) break;
        const double value = value_of(belief, action, links_);
        if (!(value > to_beat)) continue;
        to_beat = value;
        best = action;
        std::swap(links_, best_links_);
    }
    if (best == no_index) return std::nullopt;
    return compose(problem_.block_of(belief.indices[0]), best, best_links_);
}

double PlanBackup::value_of(BeliefView belief, Index action, std::vector<proof::Link>& links) {
    links.clear();
    double total = problem_.model().expected_reward(belief, action);
    const Outcomes& outcomes = updater_.outcomes(belief, action);
    for (std::size_t k = 0; k < outcomes.size(); ++k) {
        const BeliefView next = outcomes.posterior(k);
        work_ += 40 + 20.0 * static_cast<double>(next.size());
        if (problem_.has_ended(next)) {
            total += outcomes.probability(k) * problem_.objective().terminal(next.indices[0]);
            continue;
        }
        const Match match = pool_.best(next);
        work_ += pool_.search_work(next);
        total += outcomes.probability(k) * match.value;
        if (match.plan != no_index) links.push_back({outcomes.observation(k), match.plan});
    }
    return total;
}

Plan PlanBackup::compose(Index block, Index action, std::span<const proof::Link> links) {
    const Pomdp& model = problem_.model();
    const auto [known, is_new] =
        blocks_after_.try_emplace(std::size_t{block} * model.action_count() + action);
    if (is_new) known->second = blocks_after(problem_, block, action);
    for (const auto& [observation, next] : known->second) successors_[observation] = pool_.general(next);
    for (const auto& [observation, plan] : links) successors_[observation] = plan;

    Plan plan{action, block, nullptr, {}};
    plan.successors.reserve(known->second.size());
    for (const proof::Link& link : known->second) {
        if (successors_[link.key] != no_index) plan.successors.push_back({link.key, successors_[link.key]});
    }
    ++composed_;
    std::vector<double> values;
    values.reserve(problem_.block(block).size());
    for (const Index state : problem_.block(block)) {
        const SparseView moves = model.transition(state, action);
        double total = problem_.below(model.reward(state, action));
        for (std::size_t k = 0; k < moves.size(); ++k) {
            auto& [known_for, value] = arrivals_[moves.indices[k]];
            if (std::exchange(known_for, composed_) != composed_)
                value = on_arrival(action, moves.indices[k]);
            total += moves.values[k] * value;
        }
        values.push_back(std::max(off_zero_below(total), problem_.least_possible()));
        work_ += 15 + 8.0 * static_cast<double>(moves.size());
    }
    work_ += 400;
    plan.values = std::make_shared<const std::vector<double>>(std::move(values));
    return plan;
}

double PlanBackup::on_arrival(Index action, Index state) const {
    if (problem_.objective().has_ended(state)) return problem_.below(problem_.objective().terminal(state));
    const SparseView emission = problem_.model().emission(action, state);
    double total = 0.0;
    for (std::size_t k = 0; k < emission.size(); ++k)
        total += emission.values[k] * problem_.below(pool_.value_at(successors_[emission.indices[k]], state));
    return total;
}

}  // namespace boundscope::goals
