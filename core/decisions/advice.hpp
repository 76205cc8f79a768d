#pragma once

#include "core/model/pomdp.hpp"
#include "core/policy/policy.hpp"
#include "core/support/budget.hpp"

/// What should I do now? Under a goal, all of this is about the posed model.
namespace boundscope {

struct Move {
    Index action = 0;
    Index observation = 0;
    bool operator==(const Move&) const = default;
};

/// "listen, hear-left, listen, hear-left": names or numbers, between commas or blanks. Throws
/// std::invalid_argument with the problem, for the user.
std::vector<Move> parse_history(std::string_view text, const Pomdp& model);
std::string history_text(std::span<const Move> history, const Pomdp& model);

struct Question {
    /// Where the history begins. Without one, that is the start.
    std::optional<Belief> belief = {};
    /// With a horizon, the steps to go there. Without a number, all of them.
    std::optional<Index> steps = {};
    std::vector<Move> history = {};
};

/// The beliefs that a question passes through, of which the last is the one asked about. Throws
/// std::invalid_argument, and names the move, for an observation that is impossible, an action that is not
/// offered, or a history that goes beyond the end.
std::vector<Belief> beliefs_along(const Pomdp& model, const Objective& objective, const Question& question);

struct Advice {
    Belief belief;
    /// To go; 0 without a horizon.
    Index steps = 0;
    bool has_ended = false;
    /// One that is offered there. Nothing after the end, or where the policy has no real vector.
    std::optional<Index> action = {};
    /// The node that a controller is in.
    std::optional<Index> node = {};
    /// What the policy earns from there at least, as a reward. Nothing where it promises nothing.
    std::optional<double> value = {};
    /// Why something is missing, as a sentence for the user.
    std::string remark = {};
};

/// A controller follows its links along the history. It enters at its best node at a belief other than the
/// start, and after an action that was not its own. One without values is valued first. Throws as
/// beliefs_along does, and with the text of policy_misfit.
Advice advise(const Pomdp& model, const Objective& objective, const PolicyPtr& policy,
              const Question& question, Budget& budget);

/// A controller from a file gets its certified values and its starts. Other policies are returned as they
/// are.
PolicyPtr ready_policy(const Pomdp& model, const Objective& objective, const PolicyPtr& policy,
                       Budget& budget);

/// A policy whose `at_steps(steps)` has values for so many steps to go. Only a controller under a horizon
/// needs work for that.
PolicyPtr valued_at_steps(const Pomdp& model, const Objective& objective, const PolicyPtr& policy,
                          Index steps, Budget& budget);

/// Whether its values are what it earns. Under a goal, only a controller's are.
bool keeps_promises(const Policy& policy, const Objective& objective);

}  // namespace boundscope
