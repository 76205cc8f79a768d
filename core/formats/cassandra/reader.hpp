#pragma once

#include "core/formats/read_context.hpp"
#include "core/model/pomdp.hpp"

namespace boundscope::cassandra {

/// Throws ReadingEnded when there is no model. The draft may be set even then.
ModelPtr read(ReadContext& context, std::shared_ptr<const PomdpParts>& draft);

}  // namespace boundscope::cassandra
