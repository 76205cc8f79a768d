#pragma once

#include "core/solvers/controller.hpp"
#include "core/solvers/tuning.hpp"

namespace boundscope {

/// Finds controllers for discounts near 1.
///
/// There, each backup adds about one step's reward to all of a vector. So where beliefs are backed up one
/// after another, the newest vector is the best everywhere, and links to the best vectors make a controller
/// that does nothing useful. This backs up a few beliefs in lockstep instead, as plain point-based value
/// iteration does, until their vectors differ only by what the beliefs are worth.
class Lockstep {
public:
    /// How many beliefs the next search should be given: the ones that a good policy meets most. It grows.
    std::size_t wanted_beliefs() const { return static_cast<std::size_t>(wanted_); }

    /// Node blind_count + i is for belief i, and begins as the best of `known` there. The result is
    /// certified, and its cost is added to `work`.
    std::optional<PlanController> search(const PlanSet& known, std::span<const BeliefView> beliefs,
                                         double& work, Budget& budget);

private:
    double wanted_ = shared_tuning.first_lockstep_beliefs;
};

}  // namespace boundscope
