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

/// The best active plan for each start belief.
std::vector<Index> best_at_starts(const PlanSet& plans, PointBackup& backup);
/// A copy of the marked plans, the `starts`, and all that they lead to.
PlanController controller_of(const PlanSet& plans, std::vector<bool> is_node, std::vector<Index> starts);

/// By state, what vectors must be lowered by to become bounds, if no entry fell by more than `falls` in a
/// sweep. That is f x discount / (1 - discount), for the largest fall f. A state that cannot be left answers
/// for its own fall only: sweeps would win the rest back there no faster than the discount.
std::vector<double> safe_lowerings(const BlockModel& blocks, std::span<const double> falls);

/// Tells when a value that sweeps raise is within `tolerance` of standing still.
class RiseWatch {
public:
    RiseWatch(double value, double tolerance) : value_(value), tolerance_(tolerance) {}
    bool has_settled_at(double value);

private:
    double value_;
    double tolerance_;
    double last_rise_ = 0.0;
};

/// These functions replace the nodes' vectors, which may be any estimates, by lower bounds on what they earn:
/// each is at most its own backup. The policy that picks the best of such vectors earns their value. After
/// false, the vectors are no bounds.

/// Each sweep rebuilds the vectors from their successors. After safe_lowerings they are bounds, and further
/// sweeps only raise them. So it lowers them early, and then sweeps until the value at the start is within
/// `tolerance` of standing still, or `most_sweeps` are done.
bool certify_by_sweeps(PlanController& controller, double tolerance, std::size_t most_sweeps,
                       PointBackup& backup, Budget& budget);

/// The same for vectors that are bounds but for rounding, where one sweep is mostly enough.
bool certify_close_estimates(PlanController& controller, double tolerance, PointBackup& backup,
                             Budget& budget);

/// By a linear system, whatever the discount. It adds what that cost to `work`.
bool certify_by_settling(PlanController& controller, double& work, Budget& budget);

}  // namespace boundscope
