#include "core/decisions/advice.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "core/controllers/evaluate.hpp"
#include "core/formats/text/words.hpp"
#include "core/model/belief_update.hpp"
#include "core/model/margin.hpp"
#include "core/model/reachable.hpp"
#include "core/policy/choice.hpp"

namespace boundscope {
namespace {

Index steps_at_origin(const Objective& objective, const Question& question) {
    return objective.is_finite() ? question.steps.value_or(objective.steps_at_start()) : 0;
}

std::string possible_observations(const Pomdp& model, BeliefView belief, Index action) {
    constexpr std::size_t most_named = 5;
    BeliefUpdater updater(model);
    const Outcomes& outcomes = updater.outcomes(belief, action);
    std::vector<std::string> names;
    for (std::size_t i = 0; i < std::min(outcomes.size(), most_named); ++i)
        names.push_back(in_quotes(model.observations()[outcomes.observation(i)]));
    if (outcomes.size() > most_named)
        names.push_back(fmt::format("and {} more", outcomes.size() - most_named));
    return fmt::format("{}", fmt::join(names, ", "));
}

std::vector<Belief> beliefs_from(const Pomdp& model, const Objective& objective, Belief origin,
                                 std::span<const Move> history) {
    BeliefUpdater updater(model);
    std::vector<Belief> beliefs{std::move(origin)};
    for (const auto [action, observation] : history) {
        const auto refuse = [&](const std::string& cause) {
            throw std::invalid_argument(fmt::format("Step {}: {}", beliefs.size(), cause));
        };
        if (action >= model.action_count() || observation >= model.observation_count())
            refuse("the model has no such action or observation.");
        const Belief& belief = beliefs.back();
        const std::string action_name = in_quotes(model.actions()[action]);
        if (has_ended(objective, belief)) refuse("the episode has ended before it.");
        if (action_taken_at(model, belief, action) != action) refuse(action_name + " is not offered there.");
        Belief next = updater.after(belief, action, observation);
        if (next.size() == 0) {
            refuse(fmt::format("the observation {} is impossible after {} there. Possible: {}.",
                               in_quotes(model.observations()[observation]), action_name,
                               possible_observations(model, belief, action)));
        }
        beliefs.push_back(std::move(next));
    }
    return beliefs;
}

bool can_earn_more_than_least(const Pomdp& model, BeliefView belief) {
    std::vector<double> rewards(model.state_count(), model.min_reward());
    for (Index state = 0; state < model.state_count(); ++state) {
        for (Index action = 0; action < model.action_count(); ++action)
            rewards[state] = std::max(rewards[state], model.reward(state, action));
    }
    rewards = largest_reachable(model, rewards);
    return std::ranges::any_of(belief.indices,
                               [&](Index state) { return rewards[state] > model.min_reward(); });
}

/// Other tools' formats fill a vector up with the floor, which must then be told by its size: where the first
/// reward alone would lift a real plan above it, or where the vector has nothing else.
bool is_filled_in(const Pomdp& model, const Objective& objective, const Policy& policy, std::size_t number,
                  BeliefView belief) {
    const double least = model.min_reward() * objective.effective_steps();
    // Files have the floor to six digits.
    const double slack = 1e-5 * std::abs(least);
    const std::vector<Index>& states = policy.groups()[policy.group_of(number)].states;
    const AlphaVector& vector = policy.vector(number);
    bool has_real_value = objective.discount() == 0.0;
    for (const Index state : belief.indices) {
        const auto place = static_cast<std::size_t>(std::ranges::lower_bound(states, state) - states.begin());
        const bool is_floor = (*vector.values)[place] <= least + slack;
        if (is_floor && model.reward(state, vector.action) > model.min_reward() + 2 * slack) return true;
        has_real_value = has_real_value || !is_floor;
    }
    return !has_real_value && can_earn_more_than_least(model, belief);
}

constexpr const char* no_vector_remark =
    "The policy has no vector for this belief. Solve from here to get one.";

class Adviser {
public:
    Adviser(const Pomdp& model, const Objective& objective, const PolicyPtr& policy, const Question& question,
            Budget& budget)
        : model_(model),
          objective_(objective),
          policy_(policy),
          question_(question),
          budget_(budget),
          beliefs_(beliefs_along(model, objective, question)) {}

    Advice advise() const {
        Advice advice{beliefs_.back(), steps_after(question_.history.size())};
        advice.has_ended = objective_.is_end(advice.steps) || has_ended(objective_, advice.belief);
        if (advice.has_ended) {
            advice.remark = objective_.is_finite()
                                ? "The episode has reached its horizon."
                                : "The episode has " + ending_text(objective_, advice.belief) + '.';
            advice.value = value_at_end(advice.belief);
        } else if (policy_->is_controller()) {
            ask_controller(advice);
        } else {
            ask_vectors(advice);
        }
        return advice;
    }

private:
    Index steps_after(std::size_t moves) const {
        return objective_.is_finite() ? steps_at_origin(objective_, question_) - static_cast<Index>(moves)
                                      : 0;
    }

    double value_at_end(BeliefView belief) const {
        const auto is_like_first = [&](Index state) {
            return objective_.terminal(state) == objective_.terminal(belief.indices[0]);
        };
        if (std::ranges::all_of(belief.indices, is_like_first)) return objective_.terminal(belief.indices[0]);
        const Margin margin(model_, belief.size());
        double total = 0.0;
        for (std::size_t i = 0; i < belief.size(); ++i)
            total += belief.values[i] * margin.below(objective_.terminal(belief.indices[i]));
        return total;
    }

    void ask_vectors(Advice& advice) const {
        const Policy& layer = policy_->at_steps(advice.steps);
        const PolicyChoice choice = choose_under(objective_, layer, advice.belief);
        const bool is_trusted = keeps_promises(*policy_, objective_);
        if (choice.uncovered > 0.0 || (is_trusted && objective_.is_discounted() &&
                                       is_filled_in(model_, objective_, layer, choice.vector, advice.belief)))
            return void(advice.remark = no_vector_remark);
        advice.action = action_taken_at(model_, advice.belief, choice.action);
        if (is_trusted) return void(advice.value = choice.value);
        advice.remark = policy_->has_guarantee()
                            ? "Under a goal, alpha vectors carry no guarantee: they may never arrive."
                            : "This policy carries no guarantee. Simulate it to see what it earns.";
    }

    void ask_controller(Advice& advice) const {
        const PolicyPtr valued = valued_at_steps(model_, objective_, policy_, advice.steps, budget_);
        const auto [node, has_followed] = node_reached();
        const PolicyChoice choice = assess_under(objective_, *valued, node, advice.belief);
        if (choice.uncovered > 0.0 && !has_followed) return void(advice.remark = no_vector_remark);
        advice.node = node;
        advice.action = action_taken_at(model_, advice.belief, choice.action);
        if (choice.uncovered == 0.0 && choice.value > -HUGE_VAL) return void(advice.value = choice.value);
        advice.remark = choice.uncovered > 0.0 ? "The controller promises nothing from here."
                                               : "From here the controller is not sure to arrive.";
    }

    /// And whether it came there from the start, by its own actions.
    std::pair<Index, bool> node_reached() const {
        const auto start = std::ranges::find(model_.start(), beliefs_[0], &StartBelief::belief);
        bool has_followed = start != model_.start().end() && steps_after(0) == objective_.steps_at_start();
        Index node = has_followed
                         ? policy_->start_node(static_cast<std::size_t>(start - model_.start().begin()))
                         : best_node(0);
        for (std::size_t done = 0; const auto [action, observation] : question_.history) {
            const bool is_own =
                action_taken_at(model_, beliefs_[done++], policy_->vector(node).action) == action;
            node = is_own ? policy_->next_node(node, observation) : best_node(done);
            has_followed = has_followed && is_own;
        }
        return {node, has_followed};
    }

    Index best_node(std::size_t moves) const {
        const PolicyPtr valued = valued_at_steps(model_, objective_, policy_, steps_after(moves), budget_);
        return static_cast<Index>(choose_under(objective_, *valued, beliefs_[moves]).vector);
    }

    const Pomdp& model_;
    const Objective& objective_;
    const PolicyPtr& policy_;
    const Question& question_;
    Budget& budget_;
    std::vector<Belief> beliefs_;
};

}  // namespace

std::vector<Belief> beliefs_along(const Pomdp& model, const Objective& objective, const Question& question) {
    const Index steps = steps_at_origin(objective, question);
    if (objective.is_finite() && steps > objective.steps_at_start())
        throw std::invalid_argument(
            fmt::format("There are at most {} to go.", counted(objective.steps_at_start(), "step")));
    if (objective.is_finite() && question.history.size() > steps) {
        throw std::invalid_argument(fmt::format("The history has {}, but the horizon ends after {}.",
                                                counted(question.history.size(), "step"), steps));
    }
    if (question.belief) return beliefs_from(model, objective, *question.belief, question.history);
    // What no start allows is refused here, with its cause.
    beliefs_from(model, objective, model.mixed_start(), question.history);
    std::vector<std::vector<Belief>> possible;
    for (std::size_t start = 0; start < model.start().size() && possible.size() < 2; ++start) {
        try {
            possible.push_back(beliefs_from(model, objective, model.start()[start].belief, question.history));
        } catch (const std::invalid_argument&) {
            continue;
        }
    }
    if (possible.size() == 1) return std::move(possible[0]);
    throw std::invalid_argument(fmt::format(
        "The model has {}, and the history does not tell which it was. Give the belief to begin with.",
        counted(model.start().size(), "start belief")));
}

Advice advise(const Pomdp& model, const Objective& objective, const PolicyPtr& policy,
              const Question& question, Budget& budget) {
    if (const auto misfit = policy_misfit(*policy, objective)) throw std::invalid_argument(*misfit);
    const PolicyPtr ready = ready_policy(model, objective, policy, budget);
    return Adviser(model, objective, ready, question, budget).advise();
}

PolicyPtr ready_policy(const Pomdp& model, const Objective& objective, const PolicyPtr& policy,
                       Budget& budget) {
    if (!policy->is_controller() || policy->has_guarantee()) return policy;
    return evaluate_controller(model, objective, *policy, budget).policy;
}

PolicyPtr valued_at_steps(const Pomdp& model, const Objective& objective, const PolicyPtr& policy,
                          Index steps, Budget& budget) {
    if (!policy->is_controller() || steps == objective.steps_at_start() || steps == 0) return policy;
    return evaluate_controller(model, with_steps(objective, steps), *policy, budget).policy;
}

bool keeps_promises(const Policy& policy, const Objective& objective) {
    return policy.has_guarantee() && (policy.is_controller() || !objective.has_goal());
}

}  // namespace boundscope
