#pragma once

#include <ostream>

#include "core/model/pomdp.hpp"

namespace boundscope::pomdpx {

/// Writes one hidden state variable, and one fully observed one if the model has any. Returns what could not
/// be kept.
std::vector<std::string> write(const Pomdp& model, std::string_view title, std::ostream& out);

}  // namespace boundscope::pomdpx
