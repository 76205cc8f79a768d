#pragma once

#include <span>

#include "core/saved/run_record.hpp"

namespace boundscope {

/// CSV with the columns run, seconds, iteration, phase, lower, upper and format.
std::string trace_text(std::span<const RunRecord> runs);

/// Reads a trace, or what APPL's pomdpsol prints, in the terms of the model's file. Throws FileError.
std::vector<RunRecord> import_curves(std::string_view text, const Pomdp& model);

}  // namespace boundscope
