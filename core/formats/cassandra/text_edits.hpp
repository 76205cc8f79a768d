#pragma once

#include <stdexcept>
#include <string>
#include <vector>

#include "core/formats/cassandra/preamble.hpp"

/// Changes to a model that rewrite as little of its text as they can, and keep every comment.
/// Each takes plain text that is free of syntax errors, and returns the new text.
namespace boundscope::cassandra {

/// Its text says why the edit cannot be made, for the user.
class EditError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

enum class Table : std::uint8_t { Transitions, Emissions, Rewards, Start };

/// Rewards have no column, and the start has only its column, a state. A cost is given as a cost.
struct CellEdit {
    Table table = Table::Transitions;
    Index action = 0;
    Index row = 0;
    Index column = 0;
    double value = 0.0;
};

/// Changes a number where it stands if it defines that cell alone; otherwise adds a line that overrides it.
std::string with_cells(std::string_view text, const std::vector<CellEdit>& edits);
std::string with_discount(std::string_view text, double discount);
std::string with_values(std::string_view text, ValueKind values);

std::string with_name(std::string_view text, Dimension dimension, Index index, const std::string& name);
/// A new state stays where it is, and a new action changes no state. Existing rows keep their values.
std::string with_item_added(std::string_view text, Dimension dimension, const std::string& name);
/// Rows that led to the item lose that probability, and show up as problems.
std::string with_item_removed(std::string_view text, Dimension dimension, Index index);

/// The smallest valid model, to build on.
std::string blank_model_text();

}  // namespace boundscope::cassandra
