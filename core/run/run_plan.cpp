#include "core/run/run_plan.hpp"

namespace boundscope {

std::vector<RunSpec> RunPlan::specs() const {
    std::vector<RunSpec> all;
    for (const BoundKind bound : bounds) {
        RunSpec& spec = all.emplace_back(settings);
        spec.bound = bound;
        spec.solver.reset();
        spec.precision = bound_precision;
    }
    for (const SolverKind solver : solvers) {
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
