#include "core/formats/prism/tokens.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/formats/text/words.hpp"

namespace boundscope::prism {
namespace {

bool is_digit(char character) {
    return character >= '0' && character <= '9';
}

bool starts_name(char character) {
    return (character >= 'a' && character <= 'z') || (character >= 'A' && character <= 'Z') ||
           character == '_';
}

std::size_t number_length(std::string_view text) {
    const auto at = [text](std::size_t i) { return i < text.size() ? text[i] : '\0'; };
    std::size_t end = 0;
    const auto skip_digits = [&] {
        while (is_digit(at(end))) ++end;
    };
    skip_digits();
    if (at(end) == '.' && at(end + 1) != '.') {
        ++end;
        skip_digits();
    }
    const std::size_t exponent = end + (at(end + 1) == '-' || at(end + 1) == '+' ? 2 : 1);
    if ((at(end) == 'e' || at(end) == 'E') && is_digit(at(exponent))) {
        end = exponent;
        skip_digits();
    }
    return end;
}

Token first_token(std::string_view text) {
    if (text.empty()) return {Token::Kind::End, text};
    if (starts_name(text[0])) {
        const auto* end = std::ranges::find_if(text, [](char c) { return !starts_name(c) && !is_digit(c); });
        return {Token::Kind::Name, {text.begin(), end}};
    }
    if (is_digit(text[0]) || (text.size() > 1 && text[0] == '.' && is_digit(text[1])))
        return {Token::Kind::Number, text.substr(0, number_length(text))};
    if (text[0] == '"') {
        const std::size_t end = text.find_first_of("\"\n", 1);
        if (end == std::string_view::npos || text[end] != '"')
            throw Fault{text, "this quotation mark is not closed on its line"};
        return {Token::Kind::Quoted, text.substr(0, end + 1)};
    }
    for (const std::string_view symbol : {"<=>", "<=", ">=", "!=", "=>", "->", ".."}) {
        if (text.starts_with(symbol)) return {Token::Kind::Symbol, text.substr(0, symbol.size())};
    }
    std::size_t length = 1;
    while (length < text.size() && continues_character(text[length])) ++length;
    return {Token::Kind::Symbol, text.substr(0, length)};
}

}  // namespace

std::string_view after_comments(std::string_view text) {
    for (;;) {
        while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
        if (!text.starts_with("//")) return text;
        text.remove_prefix(std::min(text.find('\n'), text.size()));
    }
}

Token Tokens::peek_after(int count) const {
    Tokens ahead = *this;
    for (int i = 0; i < count; ++i) ahead.take();
    return ahead.peek();
}

bool Tokens::at_line_start() const {
    return std::string_view(last_.data(), next_.text.data()).find('\n') != std::string_view::npos;
}

Token Tokens::take() {
    const Token taken = next_;
    last_ = taken.text;
    rest_ = after_comments(rest_);
    next_ = first_token(rest_);
    rest_.remove_prefix(next_.text.size());
    return taken;
}

bool Tokens::take_if(std::string_view text) {
    if (!at(text)) return false;
    take();
    return true;
}

void Tokens::expect(std::string_view text) {
    if (take_if(text)) return;
    if (text == ";" && at_line_start())
        throw Fault{last_.substr(last_.size()), fmt::format("expected ';' after {}", in_quotes(last_))};
    fail(in_quotes(text));
}

std::string_view Tokens::expect_name(std::string_view wanted) {
    if (next_.kind != Token::Kind::Name) fail(wanted);
    return take().text;
}

std::string_view Tokens::expect_quoted(std::string_view wanted) {
    if (next_.kind != Token::Kind::Quoted) fail(fmt::format("{} in double quotes", wanted));
    return take().unquoted();
}

void Tokens::fail(std::string_view wanted, std::string suggestion) const {
    if (at("#") || (at("/") && rest_.starts_with('*'))) suggestion = "A comment starts with //.";
    if (next_.text == last_ && is_among(last_, "= & |")) suggestion = fmt::format("Write one '{}'.", last_);
    throw Fault{at_end() ? last_.substr(last_.size()) : next_.text,
                fmt::format("expected {}, but {}", wanted,
                            at_end() ? "the text ends" : "found " + in_quotes(next_.text)),
                std::move(suggestion)};
}

bool is_among(std::string_view word, std::string_view words) {
    for (std::string_view one = take_word(words); !one.empty(); one = take_word(words)) {
        if (one == word) return true;
    }
    return false;
}

}  // namespace boundscope::prism
