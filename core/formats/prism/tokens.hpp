#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/formats/diagnostic.hpp"

namespace boundscope::prism {

/// Thrown for what is wrong in a model, a property or a constant's value.
struct Fault {
    /// A view into whichever of those texts is at fault.
    std::string_view place;
    std::string message;
    std::string suggestion = {};
    DiagnosticKind kind = DiagnosticKind::Content;
};

struct Token {
    enum class Kind { End, Name, Number, Quoted, Symbol };
    Kind kind = Kind::End;
    /// With its quotes, if it has them.
    std::string_view text;

    std::string_view unquoted() const { return text.substr(1, text.size() - 2); }
};

/// What is left of the text after its leading blanks and comments.
std::string_view after_comments(std::string_view text);

/// Splits a text as it is read. Copying one keeps a place to go back to.
class Tokens {
public:
    explicit Tokens(std::string_view text) : rest_(text), last_(text.substr(0, 0)) { take(); }

    const Token& peek() const { return next_; }
    Token peek_after(int count) const;
    bool at(std::string_view text) const { return next_.text == text; }
    bool at_end() const { return next_.kind == Token::Kind::End; }
    bool at_line_start() const;
    /// From the start of `first` to the end of the last token taken.
    std::string_view since(std::string_view first) const {
        return {first.data(), last_.data() + last_.size()};
    }

    Token take();
    bool take_if(std::string_view text);
    void expect(std::string_view text);
    /// `wanted` is for the fault: "a variable's name".
    std::string_view expect_name(std::string_view wanted);
    std::string_view expect_quoted(std::string_view wanted);
    [[noreturn]] void fail(std::string_view wanted, std::string suggestion = {}) const;

private:
    std::string_view rest_;
    std::string_view last_;
    Token next_ = {Token::Kind::End, last_};
};

/// Whether it is one of the words, which single spaces separate.
bool is_among(std::string_view word, std::string_view words);

}  // namespace boundscope::prism
