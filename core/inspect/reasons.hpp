#pragma once

#include <optional>
#include <string>

#include "core/bounds/bound.hpp"
#include "core/model/pomdp.hpp"

namespace boundscope {

/// How one bound arrives at its value for one belief. Values are rewards, as everywhere in core.
struct Account {
    std::string name;
    std::vector<double> action_values;
    /// Of the action that is explained.
    Backup backup;
    /// Then its branches are worth the terminal values, and their next actions mean nothing.
    bool is_last_step = false;

    double value() const { return action_values[backup.action]; }
};

/// A name in a sentence, where "up" or "nothing" would read as part of it: “up”, or "action 2".
std::string mention(std::string_view noun, const std::string& name);

/// Without an action, it explains the one that this bound rates best.
/// The model is posed. Every action in the account is available where it is taken.
Account account_of(std::string name, const Bound& bound, const Pomdp& model, BeliefView belief,
                   std::optional<Index> action);

/// Whether all of the belief is in states that end an episode under the model's goal.
bool has_ended(const Pomdp& model, BeliefView belief);

/// Why a bound has this infinite reward under the model's goal.
std::string reason_for_infinity(double reward, const Pomdp& model);

/// What the bound lets the agent know that it cannot really know, read from the backup itself.
std::string knowledge_in(const Backup& backup, const Pomdp& model);

/// What that is worth in `accounts[chosen]`: against the tightest of them, and for that one against `earned`,
/// which a policy is known to achieve.
std::string worth_in(const std::vector<Account>& accounts, std::size_t chosen, std::optional<double> earned,
                     const Pomdp& model);

}  // namespace boundscope
