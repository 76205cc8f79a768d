#pragma once

#include "core/run/run_spec.hpp"

namespace boundscope {

/// The bound for the spec's solver to start from, where the user has named none. That is FIB, unless it is
/// slow and the solver is Refine, which then finds a policy first and FIB later.
BoundKind default_start(const RunSpec& spec, const Pomdp& model);

}  // namespace boundscope
