#pragma once

#include "core/solvers/solver.hpp"

namespace boundscope {

/// SARSOP (Kurniawati, Hsu and Lee, 2008). A step is one trial: it descends by the upper bound's best action
/// and the observation with the most excess gap, and then backs up both bounds along its path.
std::unique_ptr<Solver> make_sarsop(const SolverSetup& setup, Budget& budget);
/// With the blind policies' values at hand.
std::unique_ptr<Solver> make_sarsop_from(std::span<const QTable> blind, const SolverSetup& setup,
                                         Budget& budget);

}  // namespace boundscope
