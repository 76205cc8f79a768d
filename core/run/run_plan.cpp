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
    // Those that run once go first, so that the tightest interval does not wait behind a comparison.
    std::vector<SolverKind> in_order;
    for (const SolverInfo& info : all_solvers()) {
        if (std::ranges::count(solvers, info.kind) > 0) in_order.push_back(info.kind);
    }
    std::ranges::stable_sort(in_order, {}, [](SolverKind solver) { return info_of(solver).compares_starts; });
    for (const SolverKind solver : in_order) {
        const bool takes_each = info_of(solver).compares_starts && !solver_start && !bounds.empty();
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
