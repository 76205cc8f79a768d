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
/// The vectors are rebuilt from their successors until they nearly stand still. If no entry fell by more than
/// f in the last sweep, then lowering all by f x discount / (1 - discount) leaves each at most its own
/// backup. Vectors like that are true lower bounds, and the policy that picks the best of them earns their
/// value.
///
/// Only the marked plans are evaluated, in place; they must include their successors. It ends when the
/// lowering is within `tolerance`, or the budget ends. The shelves are left as they were.
std::optional<CertifiedPolicy> certify_controller(PlanSet& plans, const std::vector<bool>& is_marked,
                                                  double tolerance, Planner& planner, Budget& budget);

/// A copy with values of its own, lower by `amount` but not below the floor.
PolicyPtr lowered(const Policy& policy, double amount);

/// What the policy's vectors promise at the model's start.
double start_value_of(const Policy& policy, const BlockModel& blocks);

}  // namespace boundscope
