#pragma once

#include <ostream>

#include "core/formats/read_context.hpp"
#include "core/model/pomdp.hpp"

/// What the format has no words for travels in comment lines that begin "#@ ", which other tools pass over:
///
///     #@ visible N              the states are N equal blocks, and the block is seen before the first action
///     #@ map COLUMNS ROWS
///     #@ layer NAME CELL ...    one cell per state; "-" is off the map
///     #@ mark CELL TEXT
namespace boundscope::cassandra {

/// Sets visible_count and map.
void read_annotations(ReadContext& context, PomdpParts& parts);
void write_annotations(const Pomdp& model, std::ostream& out);

}  // namespace boundscope::cassandra
