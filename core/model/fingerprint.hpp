#pragma once

#include "core/model/pomdp.hpp"

namespace boundscope {

/// Equal for models that differ at most in their discount, their horizon and their map, and practically never
/// otherwise.
std::uint64_t fingerprint_of(const Pomdp& model);

}  // namespace boundscope
