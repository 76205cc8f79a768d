#pragma once

#include "core/formats/cassandra/preamble.hpp"

namespace boundscope::cassandra {

/// A text's statements and names, with replacements that are collected and then applied together.
class Outline {
public:
    /// Throws EditError for a text with syntax errors.
    explicit Outline(std::string_view text);

    const std::vector<Statement>& statements() const { return statements_; }
    const Preamble& preamble() const { return preamble_; }
    /// The tables as written.
    const PomdpParts& draft() const { return *draft_; }
    const Statement* last(Keyword keyword) const;
    const Statement* start() const;
    const Statement& declaration(Dimension dimension) const;

    /// `part` is a view into the text. Parts must not overlap.
    void replace(std::string_view part, std::string replacement);
    void replace_number(std::string_view number, double value);
    void insert_after(std::string_view part, std::string addition);
    /// Takes the statement out, and leaves its comments.
    void remove(const Statement& statement);
    /// Takes the word out with the spaces before it, and its line when nothing else is there.
    void remove_word(std::string_view word);
    void append_line(const std::string& line);
    /// Replaces the start, or adds one ahead of the tables.
    void write_start(SparseView start, Index state_count);

    std::string result() const;

private:
    struct Replacement {
        std::size_t offset;
        std::size_t length;
        std::string text;
    };

    std::string_view text_;
    ReadContext context_;
    Preamble preamble_;
    std::vector<Statement> statements_;
    std::shared_ptr<const PomdpParts> draft_;
    std::vector<Replacement> replacements_;
    std::string appended_;
};

/// Twelve digits, which hides the rounding of 1 - 0.95.
std::string typed_number(double number);

}  // namespace boundscope::cassandra
