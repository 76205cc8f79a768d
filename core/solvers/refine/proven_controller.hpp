#pragma once

#include <atomic>

#include "core/solvers/controller.hpp"
#include "core/solvers/refine/lower_side.hpp"

namespace boundscope::refine {

/// A lower side that works on estimates, and keeps the best controller that it has certified.
class ProvenController : public LowerSide {
public:
    double certified_value() const final { return value_; }
    PolicyPtr policy() const final { return best_.plans.policy(best_.is_node); }
    proof::Controller proof() const final;
    const PlanSet& certified_plans() final;

protected:
    /// It begins with the best blind policy.
    ProvenController(const PlanSet& blind, PointBackup backup);

    /// Its vectors must be bounds. Searches of the certified plans see the `searched` ones, or else all.
    /// Returns whether it was better.
    bool take_if_better(PlanController controller, std::vector<bool> searched = {});
    const PlanController& best() const { return best_; }

private:
    PlanController best_;
    std::vector<bool> is_searched_;
    std::atomic<double> value_;
};

}  // namespace boundscope::refine
