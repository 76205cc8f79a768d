#pragma once

#include "core/formats/read_context.hpp"
#include "core/model/pomdp.hpp"

/// The PRISM language, with Storm's dialect. docs/prism.md says what is read.
namespace boundscope::prism {

bool recognises(std::string_view text);

/// The constants that a reading would offer, without building anything. None after a syntax error.
OfferedChoices constants_of(std::string_view text);

/// The whole model, with the goal of the property that was chosen.
ModelPtr read(ReadContext& context);

}  // namespace boundscope::prism
