#include "core/formats/state_sets.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <stdexcept>

#include "core/formats/text/words.hpp"

namespace boundscope {
namespace {

bool parts_states(char character) {
    return character == ',' || is_blank(character);
}

bool can_end_at(std::string_view text, std::size_t length) {
    return length == text.size() || parts_states(text[length]);
}

}  // namespace

const StateLabel* StateSetReader::take_label(std::string_view& text) const {
    const StateLabel* found = nullptr;
    std::size_t longest = 0;
    for (const StateLabel& label : model_.parts().labels) {
        for (const std::string& spelling : {label.name, '"' + label.name + '"'}) {
            if (spelling.size() <= longest || !text.starts_with(spelling) ||
                !can_end_at(text, spelling.size()))
                continue;
            found = &label;
            longest = spelling.size();
        }
    }
    text.remove_prefix(longest);
    return found;
}

Index StateSetReader::take_state(std::string_view& text) {
    if (!table_) {
        const Names& states = model_.states();
        table_.emplace(states.has_labels() ? 0 : states.size());
        for (Index state = 0; state < states.size() && states.has_labels(); ++state)
            names_.push_back(states[state]);
        for (const std::string& name : names_) {
            table_->add(name);
            longest_name_ = std::max(longest_name_, name.size());
        }
    }
    // A name may hold separators, so the longest comes first.
    std::size_t length = std::min(longest_name_, text.size());
    while (length > 0 && !(can_end_at(text, length) && table_->has_label(text.substr(0, length)))) --length;
    while (length == 0 || !can_end_at(text, length)) ++length;
    const std::string_view word = text.substr(0, length);
    text.remove_prefix(length);
    if (const std::optional<Index> state = table_->find(word)) return *state;
    const std::string advice = advice_on(word);
    throw std::invalid_argument(fmt::format("There is no {} {}.{}{}",
                                            model_.parts().labels.empty() ? "state" : "label or state",
                                            in_quotes(word), advice.empty() ? "" : " ", advice));
}

std::string StateSetReader::advice_on(std::string_view word) const {
    // Comparing with more would be felt while typing.
    constexpr std::size_t most_compared = 5000;
    if (word.find('=') != std::string_view::npos && !names_.empty())
        return fmt::format("A state is named in full, as in {}.", in_quotes(names_.front()));
    std::vector<std::string_view> known;
    for (const StateLabel& label : model_.parts().labels) known.push_back(label.name);
    if (std::string advice = suggest_nearest(word, known); !advice.empty()) return advice;
    return names_.size() <= most_compared ? table_->advice_on(word) : "";
}

std::vector<Index> StateSetReader::read(std::string_view text) {
    std::vector<bool> is_named(model_.state_count());
    while (!text.empty()) {
        if (parts_states(text.front())) {
            text.remove_prefix(1);
        } else if (const StateLabel* label = take_label(text)) {
            for (const Index state : label->states) is_named[state] = true;
        } else {
            is_named[take_state(text)] = true;
        }
    }
    std::vector<Index> states;
    for (Index state = 0; state < is_named.size(); ++state) {
        if (is_named[state]) states.push_back(state);
    }
    return states;
}

std::string StateSetReader::text_of(const std::vector<Index>& states) {
    std::vector<bool> is_left(model_.state_count());
    for (const Index state : states) {
        if (state >= is_left.size()) return fmt::format("{}", fmt::join(states, ", "));
        is_left[state] = true;
    }
    std::vector<const StateLabel*> fitting;
    for (const StateLabel& label : model_.parts().labels) {
        if (std::ranges::all_of(label.states, [&](Index state) { return is_left[state]; }))
            fitting.push_back(&label);
    }
    std::ranges::stable_sort(fitting, std::greater(),
                             [](const StateLabel* label) { return label->states.size(); });
    std::vector<std::string> words;
    for (const StateLabel* label : fitting) {
        if (std::ranges::none_of(label->states, [&](Index state) { return is_left[state]; })) continue;
        words.push_back(label->name);
        for (const Index state : label->states) is_left[state] = false;
    }
    for (Index state = 0; state < is_left.size(); ++state) {
        if (!is_left[state]) continue;
        const std::string name = model_.states()[state];
        std::string_view rest = name;
        words.push_back(take_label(rest) == nullptr ? name : std::to_string(state));
    }
    return fmt::format("{}", fmt::join(words, ", "));
}

}  // namespace boundscope
