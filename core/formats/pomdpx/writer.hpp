#pragma once

#include <ostream>

#include "core/model/pomdp.hpp"

namespace boundscope::pomdpx {

/// Writes one state variable, or a fully observed one and a hidden one where the first action may depend on
/// what is seen at the start. Returns what could not be kept.
std::vector<std::string> write(const Pomdp& model, std::string_view title, std::ostream& out);

}  // namespace boundscope::pomdpx
