#pragma once

#include "core/formats/read_context.hpp"
#include "core/model/pomdp.hpp"

namespace boundscope::cassandra {

/// Throws ReadingEnded when there is no model. The context may have a draft even then.
ModelPtr read(ReadContext& context);

}  // namespace boundscope::cassandra
