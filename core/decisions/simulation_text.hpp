#pragma once

#include "core/policy/simulation.hpp"

namespace boundscope {

/// What became of the episodes under a goal, and what that means for the mean, in a sentence or three.
std::string endings_text(const SimulationSummary& summary, const Objective& objective);

}  // namespace boundscope
