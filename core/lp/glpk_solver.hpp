#pragma once

#include "core/lp/packing_program.hpp"
#include "core/support/budget.hpp"

namespace boundscope {

/// Solves with GLPK, and says whether it reached the optimum. The weights still need repair.
bool solve_with_glpk(const PackingProgram& program, PackingSolution& solution, Budget* budget);

}  // namespace boundscope
