#include "core/formats/cassandra/statement.hpp"

#include <array>
#include <utility>

#include "core/formats/text/words.hpp"
#include "core/support/numbers.hpp"

namespace boundscope::cassandra {
namespace {

bool is_sign(std::string_view word) {
    return word == "-" || word == "+";
}

}  // namespace

std::vector<std::string_view> Words::rest() {
    std::vector<std::string_view> words;
    for (std::string_view word = next(); !word.empty(); word = next()) words.push_back(word);
    return words;
}

std::string_view Words::next_value() {
    std::string_view word = next();
    const char* begin = word.data();
    if (is_sign(word)) {
        const std::string_view digits = next();
        if (digits.empty()) return word;
        word = digits;
    }
    for (std::size_t i = 1; i + 1 < word.size(); ++i) {
        if (!is_sign(word.substr(i, 1)) || !parse_number(word.substr(0, i))) continue;
        at_ = word.data() + i;
        break;
    }
    return {begin, at_};
}

std::vector<std::string_view> Words::rest_as_values() {
    std::vector<std::string_view> values;
    for (std::string_view value = next_value(); !value.empty(); value = next_value()) values.push_back(value);
    return values;
}

std::string closed_up(std::string_view value) {
    Words words(value);
    const std::string_view sign = words.next();
    return is_sign(sign) ? std::string(sign).append(words.next()) : std::string(value);
}

std::optional<double> parse_value(std::string_view value) {
    const std::optional<double> number = parse_number(value);
    return number ? number : parse_number(closed_up(value));
}

Keyword keyword_of(std::string_view word) {
    constexpr std::array<std::string_view, 10> spellings{
        "T", "O", "R", "states", "actions", "observations", "discount", "values", "horizon", "start"};
    for (std::size_t i = 0; i < spellings.size(); ++i) {
        if (word.size() == spellings[i].size() && equal_ignoring_case(word, spellings[i]))
            return static_cast<Keyword>(i);
    }
    return Keyword::Unknown;
}

bool StatementReader::read(Statement& statement) {
    statement.fields.clear();
    if (!std::exchange(has_begun_, true)) {
        statement.keyword = Keyword::None;
        read_body(statement);
        statement.keyword_text = statement.body.substr(0, 0);
        if (statement.body_words > 0) return true;
    }
    if (next_keyword_ == Keyword::None) return false;
    statement.keyword = next_keyword_;
    statement.keyword_text = next_keyword_text_;
    // An unknown keyword takes fields too, so that a misspelt `T` is one error and not three.
    if (statement.is_table() || statement.keyword == Keyword::Unknown) read_fields(statement);
    read_body(statement);
    // A colon before an entry's value.
    if (statement.is_table() && statement.fields.size() == statement.entry_fields() + 1 &&
        statement.body_words == (is_sign(statement.fields.back()) ? 1 : 0)) {
        statement.take_into_body(statement.fields.back());
        statement.fields.pop_back();
    }
    return true;
}

void StatementReader::read_fields(Statement& statement) {
    do {
        const std::string_view field = words_.next();
        if (field.empty()) return;
        statement.fields.push_back(field);
    } while (words_.take_colon());
}

void StatementReader::read_body(Statement& statement) {
    const std::string_view before = statement.fields.empty() ? next_keyword_text_ : statement.fields.back();
    const char* begin = nullptr;
    std::string_view last;
    std::string_view second_last;
    statement.body_words = 0;
    next_keyword_ = Keyword::None;
    for (std::string_view word = words_.next(); !word.empty(); word = words_.next()) {
        if (word != ":" && words_.take_colon()) {
            next_keyword_ = keyword_of(word);
            next_keyword_text_ = word;
            const bool is_include = next_keyword_ == Keyword::Unknown && equal_ignoring_case(word, "include");
            const bool is_exclude = next_keyword_ == Keyword::Unknown && equal_ignoring_case(word, "exclude");
            if ((is_include || is_exclude) && equal_ignoring_case(last, "start")) {
                next_keyword_ = is_include ? Keyword::StartInclude : Keyword::StartExclude;
                next_keyword_text_ = {last.data(), word.data() + word.size()};
                last = second_last;
                --statement.body_words;
            }
            break;
        }
        if (statement.body_words++ == 0) begin = word.data();
        second_last = std::exchange(last, word);
    }
    statement.body = statement.body_words == 0 ? before.substr(before.size())
                                               : std::string_view(begin, last.data() + last.size());
}

}  // namespace boundscope::cassandra
