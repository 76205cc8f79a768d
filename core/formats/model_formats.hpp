#pragma once

#include <ostream>

#include "core/formats/format_table.hpp"
#include "core/formats/read_context.hpp"
#include "core/model/pomdp.hpp"

namespace boundscope {

/// One row of the table of model formats.
struct ModelFormat {
    /// As flags spell it: "pomdpx".
    std::string_view key;
    /// As people read it: "POMDPX".
    std::string_view name;
    /// The usual one first.
    std::vector<std::string_view> endings;
    /// Whether a text that begins so is in this format.
    bool (*recognises)(std::string_view text) = nullptr;
    /// Reads context.text(), and reports to the context. It throws ReadingEnded when there is no model.
    ModelPtr (*read)(ReadContext& context) = nullptr;
    /// Null for a format that is only read. `title` becomes a comment. It returns what the format could not
    /// keep, as sentences for the user.
    std::vector<std::string> (*write)(const Pomdp& model, std::string_view title,
                                      std::ostream& out) = nullptr;
    /// For an editor's colours.
    bool is_xml = false;
    /// Whether cassandra/text_edits.hpp can change its text, so that an editor's tables can too.
    bool has_text_edits = false;
    /// Whether it is read with ModelChoices.
    bool takes_choices = false;
};

/// The usual format is Cassandra's.
const FormatTable<ModelFormat>& model_formats();

}  // namespace boundscope
