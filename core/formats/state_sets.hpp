#pragma once

#include <optional>

#include "core/formats/name_table.hpp"
#include "core/model/pomdp.hpp"

/// Sets of states as people type them: labels, names and numbers, between commas or blanks.
namespace boundscope {

/// Reads any number of texts about one model, which must outlive it.
class StateSetReader {
public:
    explicit StateSetReader(const Pomdp& model) : model_(model) {}
    StateSetReader(const StateSetReader&) = delete;
    StateSetReader& operator=(const StateSetReader&) = delete;

    /// In ascending order, each once. A label goes before a state of the same name. Throws
    /// std::invalid_argument with the problem, for the user.
    std::vector<Index> read(std::string_view text);
    /// What `read` turns back into these states: by labels where they fit, and else by name.
    std::string text_of(const std::vector<Index>& states);

private:
    /// Both take what they find off the front of the text.
    const StateLabel* take_label(std::string_view& text) const;
    Index take_state(std::string_view& text);
    std::string advice_on(std::string_view word) const;

    const Pomdp& model_;
    /// Made when the first word is no label, since there may be very many.
    std::optional<NameTable> table_;
    std::vector<std::string> names_;
    std::size_t longest_name_ = 0;
};

inline std::vector<Index> parse_states(std::string_view text, const Pomdp& model) {
    return StateSetReader(model).read(text);
}

inline std::string states_text(const std::vector<Index>& states, const Pomdp& model) {
    return StateSetReader(model).text_of(states);
}

}  // namespace boundscope
