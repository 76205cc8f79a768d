#include "core/goals/lower/sure_arrival.hpp"

#include <algorithm>
#include <deque>
#include <map>

#include "core/goals/tuning.hpp"
#include "core/model/belief_update.hpp"

namespace boundscope::goals {

SureArrival::SureArrival(const GoalModel& problem, Budget& budget) : problem_(problem) {
    if (!explore(budget)) return;
    is_lost_.assign(supports_.size(), false);
    for (bool has_changed = true; has_changed;) {
        if (budget.exhausted()) return;
        find_ways();
        has_changed = false;
        for (Index support = 0; support < supports_.size(); ++support) {
            const auto ways = std::span(ways_).subspan(first_pairs_[support], supports_[support].size());
            if (is_lost_[support] || std::ranges::count(ways, no_index, &Way::length) == 0) continue;
            is_lost_[support] = has_changed = true;
        }
    }
    is_possible_ = std::ranges::none_of(starts_, [&](Index support) { return is_lost_[support]; });
}

Index SureArrival::number_of(std::span<const Index> states) {
    const std::vector<double> ones(states.size(), 1.0);
    const auto [support, is_new] = supports_.insert({states, ones});
    if (is_new) first_pairs_.push_back(first_pairs_.back() + states.size());
    return support;
}

bool SureArrival::explore(Budget& budget) {
    for (const StartBelief& start : problem_.starts()) {
        if (start.belief.size() > 0) starts_.push_back(number_of(start.belief.indices));
    }
    BeliefUpdater updater(problem_.model());
    std::vector<Index> open;
    for (Index support = 0; support < supports_.size(); ++support) {
        if (first_pairs_.back() + moves_.size() > tuning.most_support_entries || budget.exhausted())
            return false;
        problem_.open().list(supports_[support].indices, open);
        for (const Index action : open) {
            Move move{support, action};
            const Outcomes& outcomes = updater.outcomes(supports_[support], action);
            for (std::size_t k = 0; k < outcomes.size(); ++k) {
                if (!problem_.has_ended(outcomes.posterior(k)))
                    move.successors.push_back(
                        {outcomes.observation(k), number_of(outcomes.posterior(k).indices)});
            }
            moves_.push_back(std::move(move));
        }
    }
    return true;
}

bool SureArrival::is_usable(const Move& move) const {
    return std::ranges::none_of(move.successors, [&](proof::Link link) { return is_lost_[link.target]; });
}

std::size_t SureArrival::pair_of(Index support, Index state) const {
    const std::span<const Index> states = supports_[support].indices;
    return first_pairs_[support] +
           static_cast<std::size_t>(std::ranges::lower_bound(states, state) - states.begin());
}

template <class Visit>
void SureArrival::for_each_next(const Move& move, Index state, Visit visit) const {
    for (const Index next : problem_.model().transition(state, move.action).indices) {
        for (const Index observation : problem_.model().emission(move.action, next).indices) {
            const auto link = std::ranges::lower_bound(move.successors, observation, {}, &proof::Link::key);
            visit(observation, next,
                  problem_.objective().has_ended(next) ? 0 : ways_[pair_of(link->target, next)].length);
        }
    }
}

/// A way is kept once found, so lengths fall strictly along it, though they need not be the least.
void SureArrival::find_ways() {
    ways_.assign(first_pairs_.back(), {});
    std::vector<std::vector<Index>> sources(supports_.size());
    std::deque<Index> waiting;
    std::vector<bool> is_waiting(moves_.size(), false);
    for (auto number = static_cast<Index>(moves_.size()); number-- > 0;) {
        if (is_lost_[moves_[number].support] || !is_usable(moves_[number])) continue;
        for (const proof::Link& link : moves_[number].successors) sources[link.target].push_back(number);
        waiting.push_back(number);
        is_waiting[number] = true;
    }
    for (; !waiting.empty(); waiting.pop_front()) {
        const Move& move = moves_[waiting.front()];
        is_waiting[waiting.front()] = false;
        bool has_found = false;
        std::size_t pair = first_pairs_[move.support];
        for (const Index state : supports_[move.support].indices) {
            Way& way = ways_[pair++];
            if (way.length != no_index) continue;
            Index least = no_index;
            for_each_next(move, state, [&](Index, Index, Index length) { least = std::min(least, length); });
            if (least != no_index) way = {least + 1, waiting.front()};
            has_found = has_found || least != no_index;
        }
        for (const Index source :
             has_found ? std::span<const Index>(sources[move.support]) : std::span<const Index>()) {
            if (!is_waiting[source]) waiting.push_back(source);
            is_waiting[source] = true;
        }
    }
}

/// Each owed state goes on to one that the observation allows, unless it could have arrived. The aim must
/// also have come nearer. So either fewer are owed, or the nearest is nearer.
std::vector<Index> SureArrival::owed_after(const Move& move, std::span<const Index> owed, Index aim,
                                           proof::Link link) const {
    std::vector<Index> after;
    for (const Index state : owed) {
        std::pair<Index, Index> nearest{state == aim ? ways_[pair_of(move.support, aim)].length : no_index,
                                        no_index};
        bool could_arrive = false;
        for_each_next(move, state, [&](Index observation, Index next, Index length) {
            could_arrive = could_arrive || length == 0;
            if (observation == link.key && length < nearest.first) nearest = {length, next};
        });
        if (!could_arrive && nearest.second != no_index) after.push_back(nearest.second);
    }
    if (after.empty()) std::ranges::copy(supports_[link.target].indices, std::back_inserter(after));
    std::ranges::sort(after);
    after.erase(std::unique(after.begin(), after.end()), after.end());
    return after;
}

Draft SureArrival::controller() const {
    using Debt = std::pair<Index, std::vector<Index>>;
    Draft draft(problem_);
    std::map<Debt, Index> numbers;
    std::vector<const Debt*> debts;
    const auto aim_of = [&](const Debt& debt) {
        return std::ranges::min(debt.second, {},
                                [&](Index state) { return ways_[pair_of(debt.first, state)].length; });
    };
    const auto move_of = [&](const Debt& debt) -> const Move& {
        return moves_[ways_[pair_of(debt.first, aim_of(debt))].move];
    };
    const auto node_for = [&](Debt debt) {
        const auto [entry, is_new] = numbers.try_emplace(std::move(debt), draft.size());
        if (is_new) {
            debts.push_back(&entry->first);
            draft.add(problem_.block_of(entry->first.second[0]), move_of(entry->first).action);
        }
        return entry->second;
    };
    for (const Index start : starts_)
        node_for({start, {supports_[start].indices.begin(), supports_[start].indices.end()}});
    for (Index node = 0; node < draft.size() && !draft.is_full(); ++node) {
        const Debt& debt = *debts[node];
        for (const proof::Link& link : move_of(debt).successors)
            draft.link(node, link.key,
                       node_for({link.target, owed_after(move_of(debt), debt.second, aim_of(debt), link)}));
    }
    return draft;
}

}  // namespace boundscope::goals
