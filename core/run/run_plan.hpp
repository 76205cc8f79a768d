#pragma once

#include "core/run/run_spec.hpp"

namespace boundscope {

/// Which runs a press of Run queues.
struct RunPlan {
    std::vector<BoundKind> bounds{BoundKind::Fib, BoundKind::Tib, BoundKind::Etib};
    /// SARSOP runs from each of the bounds, as in the paper. Refine runs once, from FIB.
    std::vector<SolverKind> solvers{SolverKind::Sarsop, SolverKind::Refine};
    /// Where set, the solvers start from this bound only.
    std::optional<BoundKind> solver_start;
    double bound_precision = default_bound_precision;
    /// All other settings. Its precision is the solvers'.
    RunSpec settings;

    std::vector<RunSpec> specs() const;
    bool operator==(const RunPlan&) const = default;
};

}  // namespace boundscope
