#pragma once

#include <optional>

#include "core/solvers/plan_set.hpp"

namespace boundscope::refine {

struct TimedBelief {
    BeliefView belief;
    Index steps = 0;
    /// The mass that the upper side sends through it.
    double mass = 0.0;
};

/// The posteriors that the upper bound's policy meets in one episode. Its mixtures tell it more than it could
/// see, so they are surer than those that the controller comes to.
using Way = std::vector<BeliefView>;

/// Grows and improves a controller. Only what it has certified is ever reported.
class LowerSide {
public:
    virtual ~LowerSide() = default;

    /// What policy() earns. Safe to read while another thread works.
    virtual double certified_value() const = 0;
    virtual PolicyPtr policy() const = 0;
    virtual proof::Controller proof() const = 0;
    /// Plans whose vectors are bounds, ready to be searched.
    virtual const PlanSet& certified_plans() = 0;

    /// The working estimate at the start.
    virtual double estimate() = 0;
    /// The working plans, for the upper side to read while this one goes on.
    virtual PlanSet snapshot() const = 0;
    virtual std::size_t node_count() const = 0;
    /// The working plans for another side to go on from, until the next round. Nothing where none could.
    virtual std::optional<FoundPlans> found_plans() { return std::nullopt; }
    /// The same for the plans that it has certified.
    virtual std::optional<FoundPlans> proven_plans() const { return std::nullopt; }

    /// Beliefs for the next round to consider.
    virtual void suggest(const std::vector<TimedBelief>& /*beliefs*/) {}
    /// Beginnings for the next round's episodes.
    virtual void show(const std::vector<Way>& /*ways*/) {}
    /// Takes over plans for the same model that earn more than its own, if they are not too many.
    virtual void adopt(const FoundPlans& /*found*/) {}
    /// Otherwise a round only improves the nodes that there are.
    virtual void allow_growth(bool /*is_allowed*/) {}
    /// One round. `unit_uppers`, by steps to go, guide exploration and rule out actions.
    virtual void improve(std::span<const QTable> unit_uppers, double gap, Budget& budget) = 0;
    /// Proves what the controller earns, to within `tolerance`, where `improve` has not.
    virtual void certify(double /*tolerance*/, Budget& /*budget*/) {}
    /// As Solver::settle. `beliefs` are the ones that a good policy meets most.
    virtual double settle(std::span<const BeliefView> /*beliefs*/, Budget& /*budget*/) { return 0.0; }

    /// Roughly, in nanoseconds, since the last call. Unlike a clock, it repeats exactly.
    virtual double take_work() = 0;
};

}  // namespace boundscope::refine
