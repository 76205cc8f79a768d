#pragma once

#include "core/model/pomdp.hpp"

namespace boundscope {

/// Equal for models that differ at most in their discount and their map, and practically never otherwise.
std::uint64_t fingerprint_of(const Pomdp& model);

}  // namespace boundscope
