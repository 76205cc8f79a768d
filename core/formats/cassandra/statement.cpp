#include "core/formats/cassandra/statement.hpp"

#include <array>
#include <utility>

#include "core/formats/text/words.hpp"

namespace boundscope::cassandra {

std::vector<std::string_view> Words::rest() {
    std::vector<std::string_view> words;
    for (std::string_view word = next(); !word.empty(); word = next()) words.push_back(word);
    return words;
}

Keyword keyword_of(std::string_view word) {
    constexpr std::array<std::string_view, 9> spellings{
        "T", "O", "R", "states", "actions", "observations", "discount", "values", "start"};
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
    if (statement.is_table() && statement.body_words == 0 &&
        statement.fields.size() == statement.entry_fields() + 1) {
        statement.body = statement.fields.back();
        statement.body_words = 1;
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
