#pragma once

#include "core/lp/packing_program.hpp"
#include "core/support/budget.hpp"

namespace boundscope {

/// Solves with GLPK, and says whether it reached the optimum. The weights still need repair.
/// A program that does not fit in memory gets no weights, which is feasible, and only gives a looser bound.
bool solve_with_glpk(const PackingProgram& program, PackingSolution& solution, Budget* budget);

}  // namespace boundscope
