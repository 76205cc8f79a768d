#pragma once

#include <optional>

#include "core/solvers/planner.hpp"

namespace boundscope {

struct CertifiedPolicy {
    PolicyPtr policy;
    /// What the policy earns from the start, at least.
    double value = 0.0;
};

/// Reads plans as a finite-state controller, which may have cycles, and proves what it earns.
///
/// Each sweep rebuilds the vectors from their successors. If no entry fell by more than f in one, then
/// lowering all by f x discount / (1 - discount) leaves each at most its own backup. Vectors like that are
/// true lower bounds, the policy that picks the best of them earns their value, and further sweeps only raise
/// them. So it lowers them early, and then sweeps until the value at the start is within `tolerance` of
/// standing still.
///
/// Only the marked plans are evaluated, in place; they must include their successors, and `start_plans`,
/// which has one for each start belief. Nothing when the budget ends.
std::optional<CertifiedPolicy> certify_controller(PlanSet& plans, const std::vector<bool>& is_marked,
                                                  std::span<const Index> start_plans, double tolerance,
                                                  Planner& planner, Budget& budget);

/// What the policy's vectors promise at the model's start.
double start_value_of(const Policy& policy, const BlockModel& blocks);

}  // namespace boundscope
