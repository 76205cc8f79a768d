#pragma once

#include "core/goals/upper/relaxation.hpp"
#include "core/support/budget.hpp"

namespace boundscope::goals {

/// Takes a strongly connected relaxation to its fixed point, however long its episodes are, and also from
/// infinite values. It solves for twice the margin, so that the solution, with its own errors, is above its
/// backup with one. Returns whether that held; values are lowered only then.
bool iterate_policies(Relaxation& part, double share, double& work, Budget& budget);

}  // namespace boundscope::goals
