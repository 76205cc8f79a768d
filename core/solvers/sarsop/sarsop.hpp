#pragma once

#include "core/solvers/plan_set.hpp"
#include "core/solvers/solver.hpp"

namespace boundscope {

/// SARSOP (Kurniawati, Hsu and Lee, 2008). A step is one trial: it descends by the upper bound's best action
/// and the observation with the most excess gap, and then backs up both bounds along its path.
std::unique_ptr<Solver> make_sarsop(const SolverSetup& setup, Budget& budget);

/// SARSOP as one of Refine's workers.
class TrialSolver : public Solver {
public:
    /// Valid until the next step.
    virtual FoundPlans found_plans() const = 0;
    /// Goes on from these plans too. Their vectors must be bounds.
    virtual void adopt(const FoundPlans& certified) = 0;
};

std::unique_ptr<TrialSolver> make_sarsop_from(PlanSet blind, const SolverSetup& setup, Budget& budget);

}  // namespace boundscope
