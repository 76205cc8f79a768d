#pragma once

#include "core/solvers/solver.hpp"

namespace boundscope {

/// Refine: OTIB over a growing set of points above, and a finite-state controller below. A step is one round,
/// in which the two sides work side by side and then exchange what they found.
std::unique_ptr<Solver> make_refine(const SolverSetup& setup, Budget& budget);

}  // namespace boundscope
