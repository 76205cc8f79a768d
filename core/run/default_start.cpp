#include "core/run/default_start.hpp"

#include "core/bounds/fib.hpp"

namespace boundscope {

BoundKind default_start(const RunSpec& spec, const Pomdp& model) {
    if (spec.solver != SolverKind::Refine || !is_fib_slow(model)) return BoundKind::Fib;
    const std::optional<Objective> objective = objective_of(spec, model);
    return objective && !objective->has_goal() ? BoundKind::Qmdp : BoundKind::Fib;
}

}  // namespace boundscope
