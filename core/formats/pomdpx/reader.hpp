#pragma once

#include "core/formats/read_context.hpp"
#include "core/model/pomdp.hpp"

namespace boundscope::pomdpx {

/// Flattens the factored model, touching only non-zero entries. Throws ReadingEnded when there is no model.
ModelPtr read(ReadContext& context);

/// POMDPX has only rewards. This line in <Description> says that they are negated costs.
inline constexpr std::string_view cost_marker = "Boundscope: the rewards are negated costs.";

}  // namespace boundscope::pomdpx
