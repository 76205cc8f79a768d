#pragma once

#include "core/bounds/weighted/posteriors.hpp"

namespace boundscope {

/// The posteriors in an order in which one's optimal mixture is a good start for the next: by support, which
/// they share their columns by; then by observation; and then by the sizes of their entries. The last alone
/// saves half of the pivots.
LargeVector<Index> in_order_of_likeness(const Posteriors& posteriors, Index observation_count);

}  // namespace boundscope
