#pragma once

#include "core/formats/prism/explorer.hpp"

namespace boundscope::prism {

/// From the lines `//@ map "name" column, row[, condition]` and `//@ mark "text" column, row`. Throws Fault.
std::optional<StateMap> read_map(std::string_view text, Scope& scope, const StateSpace& states);

}  // namespace boundscope::prism
