#pragma once

#include <optional>

#include "core/solvers/point_backup.hpp"

namespace boundscope {

/// Some plans, read as a finite-state controller, which may have cycles.
struct PlanController {
    /// A copy of the plans, under the same numbers.
    PlanSet plans;
    /// They include their successors.
    std::vector<bool> is_node;
    /// One for each start belief.
    std::vector<Index> starts;

    /// What the vectors promise at the start, rounded down.
    double value() const { return plans.promised_at_start(starts); }
    /// Activates the nodes, and starts at those that are now the best.
    void start_at_best(PointBackup& backup);
};

/// Both functions replace the nodes' vectors, which may be any estimates, by lower bounds on what they earn:
/// each is at most its own backup. The policy that picks the best of such vectors earns their value. After
/// false, the vectors are no bounds.

/// Each sweep rebuilds the vectors from their successors. If no entry fell by more than f in one, then
/// lowering all by f x discount / (1 - discount) makes them bounds, and further sweeps only raise them. So it
/// lowers them early, and then sweeps until the value at the start is within `tolerance` of standing still,
/// or `most_sweeps` are done.
bool certify_by_sweeps(PlanController& controller, double tolerance, std::size_t most_sweeps,
                       PointBackup& backup, Budget& budget);

/// By a linear system, whatever the discount. It adds what that cost to `work`.
bool certify_by_settling(PlanController& controller, double& work, Budget& budget);

}  // namespace boundscope
