#include "core/formats/text/words.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <numeric>

#include "core/support/numbers.hpp"

namespace boundscope {
namespace {

constexpr std::size_t longest_quoted_word = 48;

char lower_case(char character) {
    return character >= 'A' && character <= 'Z' ? static_cast<char>(character - 'A' + 'a') : character;
}

std::size_t edit_distance(std::string_view first, std::string_view second) {
    std::vector<std::size_t> row(second.size() + 1);
    std::iota(row.begin(), row.end(), std::size_t{0});
    for (const char character : first) {
        std::size_t diagonal = row[0]++;
        for (std::size_t j = 0; j < second.size(); ++j) {
            const std::size_t replaced = diagonal + (lower_case(character) == lower_case(second[j]) ? 0 : 1);
            diagonal = row[j + 1];
            row[j + 1] = std::min({replaced, row[j] + 1, diagonal + 1});
        }
    }
    return row.back();
}

}  // namespace

std::string_view trimmed(std::string_view text) {
    while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
    while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
    return text;
}

std::string_view take_word(std::string_view& text) {
    const auto* begin = std::find_if_not(text.begin(), text.end(), is_blank);
    const auto* end = std::find_if(begin, text.end(), is_blank);
    text = {end, text.end()};
    return {begin, end};
}

std::vector<std::string_view> split_words(std::string_view text) {
    std::vector<std::string_view> words;
    for (std::string_view word = take_word(text); !word.empty(); word = take_word(text))
        words.push_back(word);
    return words;
}

std::string_view take_line(std::string_view& text) {
    while (!text.empty()) {
        std::string_view line = text.substr(0, text.find('\n'));
        text.remove_prefix(std::min(line.size() + 1, text.size()));
        line = trimmed(line.substr(0, line.find('#')));
        if (!line.empty()) return line;
    }
    return text;
}

bool looks_like_xml(std::string_view text) {
    return take_word(text).starts_with('<');
}

std::string portable_number(double number) {
    std::array<char, 400> digits;  // the least double has 324 decimals
    std::string text(digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), number + 0.0,
                                                  std::chars_format::fixed)
                                        .ptr);
    if (text.size() > 9 && text.find('.') == std::string::npos) text += ".0";
    return text;
}

bool equal_ignoring_case(std::string_view first, std::string_view second) {
    return std::ranges::equal(first, second, {}, lower_case, lower_case);
}

std::string in_quotes(std::string_view word) {
    std::size_t length = std::min(word.size(), longest_quoted_word);
    while (length > 0 && length < word.size() && continues_character(word[length])) --length;
    std::string shown(word.substr(0, length));
    std::ranges::replace_if(shown, is_blank, ' ');
    return fmt::format("'{}{}'", shown, length < word.size() ? "..." : "");
}

std::string suggest_nearest(std::string_view word, std::span<const std::string_view> candidates) {
    if (word.size() > longest_quoted_word) return {};
    std::size_t least = 2 + word.size() / 4;
    std::string_view nearest;
    for (const std::string_view candidate :
         candidates.first(std::min<std::size_t>(candidates.size(), 20'000))) {
        if (candidate.size() >= word.size() + least || word.size() >= candidate.size() + least) continue;
        const std::size_t distance = edit_distance(word, candidate);
        if (distance >= least || distance >= word.size()) continue;
        least = distance;
        nearest = candidate;
    }
    return nearest.empty() ? "" : fmt::format("Did you mean {}?", in_quotes(nearest));
}

std::string counted(std::size_t count, std::string_view noun) {
    return fmt::format("{} {}{}", grouped_text(count), noun, count == 1 ? "" : "s");
}

}  // namespace boundscope
