#include "core/inspect/reasons.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "core/inspect/offered_actions.hpp"
#include "core/inspect/survey.hpp"
#include "core/policy/choice.hpp"
#include "core/support/numbers.hpp"

namespace boundscope {
namespace {

/// Values closer than this share are told as equal. It is the default precision of a bound.
constexpr double telling_share = 1e-4;
/// Less of a mixture than this is what a linear program leaves over.
constexpr double telling_weight = 1e-6;
constexpr std::size_t most_listed = 3;

bool is_clearly_above(double first, double second) {
    if (std::isinf(first) || std::isinf(second)) return first > second;
    return first - second > telling_share * std::max(std::abs(first), std::abs(second));
}

std::string action_name(Index action, const Pomdp& model) {
    return mention("action", model.actions()[action]);
}

/// "x or y", or "one of 7 states".
std::string either_of(const std::set<Index>& items, const Names& names, std::string_view noun) {
    if (items.size() > most_listed) return fmt::format("one of {} {}s", grouped_text(items.size()), noun);
    std::string text;
    for (const Index item : items) {
        if (!text.empty()) text += item == *items.rbegin() ? " or " : ", ";
        text += mention(noun, names[item]);
    }
    return text;
}

std::string revealed_states_in(const Backup& backup, const Pomdp& model) {
    std::set<Index> states;
    std::set<Index> replies;
    for (const BackupBranch& branch : backup.branches) {
        states.insert(*branch.revealed_state);
        replies.insert(branch.next_action);
    }
    const std::string action = action_name(backup.action, model);
    const std::string told = fmt::format("After {} it tells the agent which state it {}", action,
                                         backup.branches.front().observation ? "was in" : "is now in");
    if (states.size() == 1)
        return told + ", which is no news here, and it does so again at every later step.";
    const std::string replied = either_of(replies, model.actions(), "action");
    return fmt::format("{} ({}), {}.", told, either_of(states, model.states(), "state"),
                       replies.size() > 1 ? fmt::format("so the agent can choose {} to match", replied)
                                          : fmt::format("though {} comes next either way", replied));
}

std::vector<const MixtureMember*> telling_members(const BackupBranch& branch) {
    std::vector<const MixtureMember*> members;
    for (const MixtureMember& member : branch.members) {
        if (member.weight > telling_weight) members.push_back(&member);
    }
    std::ranges::stable_sort(members, std::greater(), &MixtureMember::weight);
    return members;
}

std::string mixture_in(const BackupBranch& branch, Index action, const Pomdp& model) {
    const std::vector<const MixtureMember*> members = telling_members(branch);
    // Such members are this very outcome, as it looks from each state that the agent may have been in.
    const bool tells_past_state = std::ranges::all_of(members, [&](const MixtureMember* member) {
        const Origin& origin = member->origin;
        return origin.kind == Origin::Kind::OneStep && origin.action == action &&
               origin.observation == branch.observation;
    });
    const auto part = [&](std::size_t rank) {
        const Origin& origin = members[rank]->origin;
        const std::string share = rounded_text(100 * members[rank]->weight, 3);
        return tells_past_state
                   ? fmt::format("{} ({}%)", mention("state", model.states()[origin.state]), share)
                   : fmt::format("“{}” ({}%)", describe_origin(origin, model), share);
    };
    if (members.size() == 2) {
        return fmt::format("whether {} {} or {}", tells_past_state ? "it began in" : "to believe", part(0),
                           part(1));
    }
    return fmt::format("which of {} {}, most likely {}", members.size(),
                       tells_past_state ? "states it began in" : "sharper beliefs to hold", part(0));
}

}  // namespace

std::string mention(std::string_view noun, const std::string& name) {
    const std::string text = worded(noun, name);
    return text == name ? fmt::format("“{}”", name) : text;
}

Account account_of(std::string name, const Bound& bound, const Pomdp& model, BeliefView belief,
                   std::optional<Index> action) {
    std::vector<double> values = bound.action_values(belief);
    Backup backup = bound.explain(belief, action ? action_taken_at(model, belief, *action)
                                                 : best_offered_action(model, belief, values));
    for (BackupBranch& branch : backup.branches)
        branch.next_action = action_taken_at(model, branch.posterior, branch.next_action);
    return {std::move(name), std::move(values), std::move(backup)};
}

bool has_ended(const Pomdp& model, BeliefView belief) {
    const std::optional<Goal>& goal = model.goal();
    return goal && !belief.empty() && std::ranges::all_of(belief.indices, [&](Index state) {
               return std::ranges::binary_search(goal->reach, state) ||
                      std::ranges::binary_search(goal->avoid, state);
           });
}

std::string reason_for_infinity(double reward, const Pomdp& model) {
    if (reward < 0.0)
        return "No policy that begins so is sure to arrive, and one that may miss is worth an infinite loss.";
    return model.goal() && model.goal()->kind == GoalKind::MostReward
               ? "It cannot rule out a policy that misses the goal, and such a one earns without limit."
               : "It has found no finite limit here.";
}

std::string knowledge_in(const Backup& backup, const Pomdp& model) {
    if (!backup.branches.empty() && backup.branches.front().revealed_state)
        return revealed_states_in(backup, model);
    const BackupBranch* likeliest_split = nullptr;
    for (const BackupBranch& branch : backup.branches) {
        if (telling_members(branch).size() > 1 &&
            (likeliest_split == nullptr || branch.probability > likeliest_split->probability))
            likeliest_split = &branch;
    }
    const std::string action = action_name(backup.action, model);
    if (likeliest_split == nullptr) {
        return fmt::format(
            "After {} it gives nothing away yet: it has a value for the very belief that the "
            "agent then holds.",
            action);
    }
    const std::string seen =
        backup.branches.size() > 1 && likeliest_split->observation
            ? " and " + mention("observation", model.observations()[*likeliest_split->observation])
            : "";
    return fmt::format(
        "After {}{} the agent must choose its next action unaided ({}), and only then is it "
        "told {}.",
        action, seen, action_name(likeliest_split->next_action, model),
        mixture_in(*likeliest_split, backup.action, model));
}

std::string worth_in(const std::vector<Account>& accounts, std::size_t chosen, std::optional<double> earned,
                     const Pomdp& model) {
    const Account& own = accounts[chosen];
    // Of those that tie, the first is the one to measure against.
    const double least = std::ranges::min_element(accounts, {}, &Account::value)->value();
    const Account& tightest = *std::ranges::find_if(
        accounts, [least](const Account& other) { return !is_clearly_above(other.value(), least); });
    std::string text;
    if (is_clearly_above(own.value(), least) && std::isinf(least)) {
        text = fmt::format("Without that help, {} shows that no policy is sure to arrive", tightest.name);
    } else if (is_clearly_above(own.value(), least)) {
        text = fmt::format("What it gives away, now or later, is worth {} here, measured against {}",
                           rounded_text(own.value() - tightest.value(), 3), tightest.name);
        if (chosen > 0 && std::isfinite(accounts[chosen - 1].value()) &&
            is_clearly_above(accounts[chosen - 1].value(), own.value())) {
            text += fmt::format(": {} less than with {}",
                                rounded_text(accounts[chosen - 1].value() - own.value(), 3),
                                accounts[chosen - 1].name);
        }
    } else if (!earned || !std::isfinite(*earned)) {
        text = accounts.size() > 1 ? "No other bound is tighter here"
                                   : "A tighter bound or a solver would show what that is worth";
    } else if (is_clearly_above(own.value(), *earned)) {
        text =
            fmt::format("A policy comes within {0} of this, so all that it gives away is worth at most {0}",
                        rounded_text(own.value() - *earned, 3, Rounding::Up));
    } else {
        text = "A policy achieves this value to within 0.01%, so next to nothing is gained here";
    }
    const Index rival = accounts.front().backup.action;
    if (std::isfinite(own.action_values[rival]) && is_clearly_above(own.value(), own.action_values[rival])) {
        const Rounding outward = model.values() == ValueKind::Cost ? Rounding::Down : Rounding::Up;
        text += fmt::format(". {}'s choice, {}, comes to {} by this bound", accounts.front().name,
                            action_name(rival, model),
                            rounded_text(model.in_file_terms(own.action_values[rival]), 6, outward));
    }
    return text + '.';
}

}  // namespace boundscope
