#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace boundscope {

inline bool is_blank(char character) {
    return static_cast<unsigned char>(character) <= ' ';
}

/// In UTF-8.
inline bool continues_character(char byte) {
    return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80U;
}

std::string_view trimmed(std::string_view text);

/// Takes the first word off `text`. Empty at the end.
std::string_view take_word(std::string_view& text);
std::vector<std::string_view> split_words(std::string_view text);

/// Takes off `text` the first line that has more than blanks and a '#' comment, and returns it without those.
/// Empty at the end.
std::string_view take_line(std::string_view& text);

bool looks_like_xml(std::string_view text);

/// The shortest text that reads back as the same number, and that every tool's reader takes: it has no
/// exponent, and a point where it would overflow an int.
std::string portable_number(double number);

bool equal_ignoring_case(std::string_view first, std::string_view second);

/// For a message: in quotes, cut short when long, and without control characters.
std::string in_quotes(std::string_view word);

/// "Did you mean 'states'?", or nothing when no candidate is near.
std::string suggest_nearest(std::string_view word, std::span<const std::string_view> candidates);

/// "1 number", "3 numbers".
std::string counted(std::size_t count, std::string_view noun);

}  // namespace boundscope
