#include "core/experiment/blend.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <stdexcept>
#include <unordered_map>

#include "core/formats/text/words.hpp"
#include "core/formats/validation.hpp"

namespace boundscope {
namespace {

[[noreturn]] void refuse_blend(std::string_view reason) {
    throw std::invalid_argument(fmt::format("The two versions cannot be blended, since {}.", reason));
}

std::vector<Index> match_all(const Names& names, const Names& others, std::string_view noun) {
    std::vector<Index> numbers = match_names(names, others);
    const auto missing = std::ranges::find(numbers, no_index);
    if (missing != numbers.end()) {
        refuse_blend(fmt::format("only one has the {} {}", noun,
                                 in_quotes(names[static_cast<Index>(missing - numbers.begin())])));
    }
    return numbers;
}

/// `numbers` turns the second's indices into the first's.
SparseVector blended_row(SparseView first, SparseView second, const std::vector<Index>& numbers,
                         double share) {
    std::map<Index, std::pair<double, double>> entries;
    for (std::size_t i = 0; i < first.size(); ++i) entries[first.indices[i]].first = first.values[i];
    for (std::size_t i = 0; i < second.size(); ++i)
        entries[numbers[second.indices[i]]].second = second.values[i];
    SparseVector row;
    for (const auto& [index, ends] : entries) {
        const double value = std::lerp(ends.first, ends.second, share);
        if (value > 0.0) row.push_back(index, value);
    }
    return row;
}

}  // namespace

std::vector<Index> match_names(const Names& names, const Names& others) {
    std::unordered_map<std::string, Index> known;
    const bool are_same = names == others;
    for (Index i = 0; i < others.size() && !are_same; ++i) known.emplace(others[i], i);
    std::vector<Index> numbers(names.size(), no_index);
    for (Index i = 0; i < names.size(); ++i) {
        if (are_same) {
            numbers[i] = i;
        } else if (const auto found = known.find(names[i]); found != known.end()) {
            numbers[i] = found->second;
        }
    }
    return numbers;
}

Blend::Blend(ModelPtr first, ModelPtr second)
    : first_(std::move(first)),
      second_(std::move(second)),
      states_(match_all(first_->states(), second_->states(), "state")),
      actions_(match_all(first_->actions(), second_->actions(), "action")),
      states_back_(match_all(second_->states(), first_->states(), "state")),
      observations_back_(match_all(second_->observations(), first_->observations(), "observation")) {
    match_all(second_->actions(), first_->actions(), "action");
    match_all(first_->observations(), second_->observations(), "observation");
    require_same_question();
    require_same_actions();
}

void Blend::require_same_question() const {
    std::optional<Goal> goal = second_->goal();
    if (goal) {
        for (std::vector<Index>* states : {&goal->reach, &goal->avoid}) {
            for (Index& state : *states) state = states_back_[state];
            std::ranges::sort(*states);
        }
    }
    if (goal != first_->goal()) refuse_blend("their goals differ");
    if (first_->values() != second_->values()) refuse_blend("one has rewards, and the other costs");
    const Index visible_count = first_->parts().visible_count;
    const Index hidden_count = first_->state_count() / visible_count;
    bool see_the_same = visible_count == second_->parts().visible_count;
    for (Index state = 0; state < states_.size() && see_the_same; ++state)
        see_the_same = states_[state] / hidden_count == states_[state - state % hidden_count] / hidden_count;
    if (!see_the_same) refuse_blend("their fully observed variables differ");
}

void Blend::require_same_actions() const {
    for (Index state = 0; state < states_.size(); ++state) {
        for (Index action = 0; action < actions_.size(); ++action) {
            if (first_->is_available(state, action) ==
                second_->is_available(states_[state], actions_[action]))
                continue;
            refuse_blend(fmt::format("only one offers the action {} in the state {}",
                                     in_quotes(first_->actions()[action]),
                                     in_quotes(first_->states()[state])));
        }
    }
}

ModelPtr Blend::at(double share) const {
    if (share == 0.0) return first_;
    PomdpParts parts = first_->parts();
    parts.transitions.clear();
    parts.emissions.clear();
    for (Index action = 0; action < actions_.size(); ++action) {
        for (Index state = 0; state < states_.size(); ++state) {
            // The two may number their actions differently, and so copy different ones where one is not
            // offered.
            const Index taken = actions_[first_->action_taken(state, action)];
            parts.transitions.append_row(blended_row(first_->transition(state, action),
                                                     second_->transition(states_[state], taken), states_back_,
                                                     share));
            parts.emissions.append_row(blended_row(first_->emission(action, state),
                                                   second_->emission(actions_[action], states_[state]),
                                                   observations_back_, share));
            double& reward = parts.rewards[state * actions_.size() + action];
            reward = std::lerp(reward, second_->reward(states_[state], taken), share);
        }
    }
    parts.start = split_start(blended_row(first_->mixed_start(), second_->mixed_start(), states_back_, share),
                              first_->state_count(), parts.visible_count);
    if (parts.discount || second_->discount())
        parts.discount = std::lerp(parts.discount.value_or(1.0), second_->discount().value_or(1.0), share);
    return std::make_shared<const Pomdp>(std::move(parts));
}

}  // namespace boundscope
