#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace boundscope::cassandra {

/// Splits text into words and colons, passing over comments. Line breaks carry no meaning.
class Words {
public:
    explicit Words(std::string_view text) : at_(text.data()), end_(text.data() + text.size()) {}

    /// Empty at the end.
    std::string_view next() {
        skip_blanks();
        const char* begin = at_;
        if (at_ != end_ && *at_ == ':') return {at_++, 1};
        while (at_ != end_ && static_cast<unsigned char>(*at_) > ' ' && *at_ != ':' && *at_ != '#') ++at_;
        return {begin, at_};
    }
    bool take_colon() {
        skip_blanks();
        if (at_ == end_ || *at_ != ':') return false;
        ++at_;
        return true;
    }
    /// As next, but for rewards, whose signs are tokens of their own: "- 2" is one value, and "1-2" is two.
    std::string_view next_value();
    std::vector<std::string_view> rest();
    std::vector<std::string_view> rest_as_values();

private:
    void skip_blanks() {
        for (; at_ != end_; ++at_) {
            if (*at_ == '#') {
                while (at_ + 1 != end_ && at_[1] != '\n') ++at_;
            } else if (static_cast<unsigned char>(*at_) > ' ') {
                return;
            }
        }
    }

    const char* at_;
    const char* end_;
};

/// A value as Words::next_value gives it, without what stands between its sign and its digits.
std::string closed_up(std::string_view value);
std::optional<double> parse_value(std::string_view value);

enum class Keyword : std::uint8_t {
    Transition,
    Emission,
    Reward,
    States,
    Actions,
    Observations,
    Discount,
    Values,
    Horizon,
    Start,
    StartInclude,
    StartExclude,
    Unknown,
    /// Words ahead of the first keyword.
    None,
};

/// `keyword : field : field body`, as views into the text. Only T, O and R have fields.
struct Statement {
    Keyword keyword = Keyword::None;
    std::string_view keyword_text;
    std::vector<std::string_view> fields;
    /// From its first word to its last, with the comments between them.
    std::string_view body;
    std::size_t body_words = 0;

    std::string_view whole() const { return {keyword_text.data(), body.data() + body.size()}; }
    /// `word` stands just before the body.
    void take_into_body(std::string_view word) {
        body = {word.data(), body.data() + body.size()};
        ++body_words;
    }
    bool is_table() const { return keyword <= Keyword::Reward; }
    bool is_declaration() const { return keyword >= Keyword::States && keyword <= Keyword::Observations; }
    bool is_start() const { return keyword >= Keyword::Start && keyword <= Keyword::StartExclude; }
    /// How many fields name one entry.
    std::size_t entry_fields() const { return keyword == Keyword::Reward ? 4 : 3; }
};

/// The syntax alone. A statement ends where a word is followed by a colon, so no name is reserved.
class StatementReader {
public:
    explicit StatementReader(std::string_view text) : words_(text) {}

    /// False at the end.
    bool read(Statement& statement);

private:
    void read_fields(Statement& statement);
    void read_body(Statement& statement);

    Words words_;
    bool has_begun_ = false;
    Keyword next_keyword_ = Keyword::None;
    std::string_view next_keyword_text_;
};

Keyword keyword_of(std::string_view word);

}  // namespace boundscope::cassandra
