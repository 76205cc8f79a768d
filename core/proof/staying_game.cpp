#include "core/proof/staying_game.hpp"

#include <algorithm>

#include "core/model/reachable.hpp"
#include "core/model/transposed.hpp"

namespace boundscope::proof {
namespace {

/// Supports can be exponentially many. This is about a second, and a hundred megabytes.
constexpr std::size_t most_game_entries = 6'000'000;
constexpr std::size_t entries_per_support = 8;

}  // namespace

StayingGame::StayingGame(const Pomdp& model, const Objective& objective)
    : model_(model),
      objective_(objective),
      stays_(model.parts().rewards.size(), true),
      staying_counts_(model.state_count(), model.action_count()),
      updater_(model) {
    const Index states = model.state_count();
    const Transposed sources(model.parts().transitions, states);
    std::vector<Index> lost = objective.goal().reach;
    for (std::size_t i = 0; i < lost.size(); ++i) {
        for (const Index row : sources[lost[i]]) {
            if (!stays_[row]) continue;
            stays_[row] = false;
            if (--staying_counts_[row % states] == 0) lost.push_back(row % states);
        }
    }
}

std::optional<Index> StayingGame::solve(std::span<const Index> states, Budget& budget) {
    const Index root = number_of(states);
    while (!waiting_.empty() && !is_lost(root)) {
        if (entry_count_ > most_game_entries || budget.exhausted()) return std::nullopt;
        const Index support = waiting_.back();
        waiting_.pop_back();
        while (!is_lost(support) && !try_action(support)) ++plays_[support].action;
        if (is_lost(support))
            std::ranges::copy(std::exchange(plays_[support].dependants, {}), std::back_inserter(waiting_));
    }
    return is_lost(root) ? no_index : root;
}

Index StayingGame::number_of(std::span<const Index> states) {
    const std::vector<double> ones(states.size(), 1.0);
    const auto [support, is_new] = supports_.insert({states, ones});
    if (is_new) {
        plays_.emplace_back();
        waiting_.push_back(support);
        entry_count_ += states.size() + entries_per_support;
    }
    return support;
}

bool StayingGame::try_action(Index support) {
    const Index action = plays_[support].action;
    const auto stays = [&](Index state) {
        return stays_[std::size_t{action} * model_.state_count() + state];
    };
    if (!std::ranges::all_of(states(support), stays)) return false;
    std::vector<Link> successors;
    const Outcomes& outcomes = updater_.outcomes(supports_[support], action);
    for (std::size_t k = 0; k < outcomes.size(); ++k) {
        if (objective_.has_ended(outcomes.posterior(k).indices[0])) continue;
        const Index next = number_of(outcomes.posterior(k).indices);
        if (is_lost(next)) return false;
        successors.push_back({outcomes.observation(k), next});
    }
    for (const Link& link : successors) plays_[link.target].dependants.push_back(support);
    plays_[support].successors = std::move(successors);
    return true;
}

std::optional<Index> state_that_misses(const Pomdp& model, StayingGame& game, Budget& budget) {
    const std::vector<bool> is_reachable = reachable_states(model);
    for (Index state = 0; state < model.state_count(); ++state) {
        if (!is_reachable[state] || !game.could_stay(state)) continue;
        const std::optional<Index> support = game.solve({&state, 1}, budget);
        if (!support) return std::nullopt;
        if (*support != no_index) return state;
    }
    return no_index;
}

}  // namespace boundscope::proof
