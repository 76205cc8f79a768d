#pragma once

#include <ostream>

#include "core/model/pomdp.hpp"

namespace boundscope::cassandra {

/// Small tables are written as matrices, for people; the rest entry by entry. Returns what could not be kept.
std::vector<std::string> write(const Pomdp& model, std::string_view title, std::ostream& out);

}  // namespace boundscope::cassandra
