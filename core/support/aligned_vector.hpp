#pragma once

#include "core/support/large_arrays.hpp"

namespace boundscope {

/// Starts on a cache line, so that no vector load straddles two.
template <class T>
using AlignedVector = LargeVector<T, 64>;

}  // namespace boundscope
