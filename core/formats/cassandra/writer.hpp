#pragma once

#include <ostream>

#include "core/model/pomdp.hpp"

namespace boundscope::cassandra {

/// R's pomdp and POMDPFiles.jl read line by line, so no list or row is wrapped.
/// Small tables are written as matrices, for people; the rest entry by entry. Returns what could not be kept.
std::vector<std::string> write(const Pomdp& model, std::string_view title, std::ostream& out);

}  // namespace boundscope::cassandra
