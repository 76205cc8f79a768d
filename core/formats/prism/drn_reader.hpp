#pragma once

#include "core/formats/read_context.hpp"
#include "core/model/pomdp.hpp"

/// Storm's explicit format, which is asked the same properties as the PRISM language.
namespace boundscope::prism {

bool recognises_drn(std::string_view text);

ModelPtr read_drn(ReadContext& context);

}  // namespace boundscope::prism
