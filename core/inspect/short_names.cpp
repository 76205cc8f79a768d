#include "core/inspect/short_names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace boundscope {
namespace {

/// Looking through more would be felt in the window. Longer lists fall back on numbers.
constexpr Index most_compared_names = 50'000;
constexpr std::size_t most_compared_words = 100;
constexpr std::string_view word_breaks = "_-.;, ";

bool begins_letter(char byte) {
    return (static_cast<unsigned char>(byte) & 0xC0U) != 0x80U;
}

std::size_t letters_in(std::string_view text) {
    return static_cast<std::size_t>(std::ranges::count_if(text, begins_letter));
}

std::string_view last_letters(std::string_view text, std::size_t count) {
    std::size_t begin = text.size();
    while (begin > 0 && count > 0) count -= begins_letter(text[--begin]) ? 1U : 0U;
    return text.substr(begin);
}

/// Calls visit(place, word, the break after it).
template <class Visit>
void for_each_word(std::string_view name, Visit visit) {
    for (std::size_t place = 0, begin = 0, end = 0; end <= name.size(); ++end) {
        if (end < name.size() && name[end] != '_' && name[end] != '-') continue;
        visit(place++, name.substr(begin, end - begin), name.substr(end, 1));
        begin = end + 1;
    }
}

/// A word with a figure in it would mislead when cut.
std::string_view beginning_of(std::string_view word, std::size_t length) {
    if (word.find_first_of("0123456789") != std::string_view::npos) return word;
    while (length < word.size() && !begins_letter(word[length])) ++length;
    return word.substr(0, length);
}

/// Of "x=1,y=2": "x,y", and "1,2". Both are empty for a name of any other form.
std::pair<std::string, std::string> split_valuation(std::string_view name) {
    std::string variables;
    std::string values;
    for (std::size_t begin = 0; begin <= name.size();) {
        const std::string_view pair = name.substr(begin, name.find(',', begin) - begin);
        const std::size_t sign = pair.find('=');
        if (sign == std::string_view::npos) return {};
        const std::string_view value = pair.substr(sign + 1);
        const bool is_truth = value == "true" || value == "false";
        if (!is_truth && value.find_first_not_of("-0123456789") != std::string_view::npos) return {};
        variables.append(begin == 0 ? "" : ",").append(pair.substr(0, sign));
        values.append(begin == 0 ? "" : ",").append(is_truth ? value.substr(0, 1) : value);
        begin += pair.size() + 1;
    }
    return {variables, values};
}

/// By a sample, since there may be millions.
bool are_valuations(const Names& names) {
    constexpr Index sample_size = 500;
    const std::string variables = split_valuation(names[0]).first;
    for (Index index = 0; index < names.size(); index += 1 + names.size() / sample_size) {
        if (variables.empty() || split_valuation(names[index]).first != variables) return false;
    }
    return true;
}

}  // namespace

ShortNames::ShortNames(const Names& names) : names_(&names) {
    if (!names.has_labels() || names.size() < 2) return;
    are_valuations_ = are_valuations(names);
    if (are_valuations_ || names.size() > most_compared_names) return;
    find_shared_ends();
    find_telling_lengths();
}

void ShortNames::find_telling_lengths() {
    std::vector<std::set<std::string, std::less<>>> words;
    for (Index index = 0; index < names_->size(); ++index) {
        for_each_word((*names_)[index], [&](std::size_t place, std::string_view word, std::string_view) {
            if (place == words.size()) words.emplace_back();
            if (words[place].size() <= most_compared_words && !words[place].contains(word))
                words[place].emplace(word);
        });
    }
    for (const auto& alike : words) {
        const auto tells_apart = [&](std::size_t length) {
            std::set<std::string_view> beginnings;
            return std::ranges::all_of(alike, [&](const std::string& word) {
                return beginnings.insert(beginning_of(word, length)).second;
            });
        };
        std::size_t length = alike.size() > most_compared_words ? std::string::npos : 1;
        while (!tells_apart(length)) ++length;
        telling_lengths_.push_back(length);
    }
}

void ShortNames::find_shared_ends() {
    const Names& names = *names_;
    const std::string first = names[0];
    std::string_view start = first;
    std::string_view end = first;
    std::size_t shortest = first.size();
    for (Index index = 1; index < names.size() && !(start.empty() && end.empty()); ++index) {
        const std::string name = names[index];
        while (!name.starts_with(start)) start.remove_suffix(1);
        while (!name.ends_with(end)) end.remove_prefix(1);
        shortest = std::min(shortest, name.size());
    }
    shared_start_ = start.find_last_of(word_breaks) + 1;
    shared_end_ = end.size() - std::min(end.find_first_of(word_breaks), end.size());
    if (shared_start_ + shared_end_ > shortest) shared_end_ = 0;
}

std::string ShortNames::label(Index index, std::size_t most_letters) const {
    std::string name = (*names_)[index];
    if (letters_in(name) <= most_letters) return name;
    if (std::string values = are_valuations_ ? split_valuation(name).second : ""; !values.empty())
        name = std::move(values);
    const std::string_view own =
        std::string_view(name).substr(shared_start_, name.size() - shared_start_ - shared_end_);
    std::string label = fmt::format("{}{}{}", shared_start_ > 0 ? "…" : "", own, shared_end_ > 0 ? "…" : "");
    if (letters_in(label) <= most_letters) return label;
    if (!telling_lengths_.empty()) {
        label.clear();
        for_each_word(name, [&](std::size_t place, std::string_view word, std::string_view after) {
            label.append(beginning_of(word, telling_lengths_[place])).append(after);
        });
        if (letters_in(label) <= most_letters) return label;
    }
    label = fmt::format("#{} …", index);
    return label.append(last_letters(own, most_letters - std::min(most_letters, letters_in(label))));
}

}  // namespace boundscope
