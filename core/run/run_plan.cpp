#include "core/run/run_plan.hpp"

#include <algorithm>

namespace boundscope {

std::vector<RunSpec> RunPlan::specs() const {
    std::vector<RunSpec> all;
    for (const BoundKind bound : bounds) {
        RunSpec& spec = all.emplace_back(settings);
        spec.bound = bound;
        spec.solver.reset();
        spec.precision = bound_precision;
    }
    // Refine goes first, so that the tightest interval does not wait behind the SARSOP runs.
    for (const SolverKind solver : {SolverKind::Refine, SolverKind::Sarsop}) {
        if (std::ranges::count(solvers, solver) == 0) continue;
        const bool takes_each = solver == SolverKind::Sarsop && !solver_start && !bounds.empty();
        for (const BoundKind bound :
             takes_each ? bounds : std::vector{solver_start.value_or(BoundKind::Fib)}) {
            RunSpec& spec = all.emplace_back(settings);
            spec.bound = bound;
            spec.solver = solver;
        }
    }
    return all;
}

}  // namespace boundscope
