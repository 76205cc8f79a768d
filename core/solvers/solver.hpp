#pragma once

#include <functional>

#include "core/bounds/stage.hpp"
#include "core/lp/lp_engine.hpp"
#include "core/policy/policy.hpp"
#include "core/proof/certificate.hpp"
#include "core/solvers/block_model.hpp"
#include "core/solvers/gap.hpp"
#include "core/solvers/point_bound.hpp"

namespace boundscope {

/// A row of values for each state of the block model and number of steps to go.
using UnitValues = std::function<std::span<const double>(Index state, Index steps)>;

/// Both pointers outlive the solver.
struct SolverSetup {
    const BlockModel* blocks = nullptr;
    /// The bound to start from.
    const BoundOutcome* start = nullptr;
    /// Whether to take the bound's values at all of B, and not only at the unit beliefs.
    bool uses_all_points = false;
    LpEngine lp = LpEngine::Auto;
    std::uint64_t seed = 0;
    std::size_t most_result_entries = shared_tuning.most_result_entries;

    /// With uses_all_points and a horizon, the bound for each number of steps to go.
    std::vector<TableBoundPtr> start_layers = {};

    /// The bound's tables on the states of the block model, by steps to go.
    std::vector<QTable> unit_values() const;
    /// The bound per action at a belief of the block model. Without uses_all_points, only for the steps at
    /// the start.
    std::vector<double> start_values(BeliefView belief, Index steps) const;
    /// With uses_all_points, visits the other members of B that can be reached.
    void for_each_member(Budget& budget, const std::function<void(BeliefView)>& visit) const;
    /// For Solver::points to add to: no points, and these values.
    ValuedPoints with_unit_values(const UnitValues& values) const;
};

/// An anytime solver. Between steps it holds a policy, a lower bound that this earns, and an upper bound.
class Solver {
public:
    virtual ~Solver() = default;

    /// One trial or round, which the budget may cut short. `on_progress` is called on this thread.
    virtual void step(const GapGoal& goal, Budget& budget, const std::function<void()>& on_progress) = 0;
    /// Takes both bounds as far as the points and plans found so far allow, by linear systems. Returns its
    /// work. Without a horizon, it is called between steps at high discounts, and when only rounding may be
    /// left. Without it, discounts near 1 do not converge.
    virtual double settle(Budget& /*budget*/) { return 0.0; }

    /// Drops what it uses least, without loosening a bound.
    virtual void make_room(Budget& /*budget*/) {}
    /// While less memory than this is left, it is to go on with what it has, if it can.
    virtual void keep_free(std::size_t /*bytes*/) {}

    /// At the start belief, rounding included. Neither ever moves outward.
    virtual double lower() const = 0;
    virtual double upper() const = 0;
    /// Roughly, in nanoseconds of one core. Unlike a clock, it repeats exactly.
    virtual double work() const = 0;

    virtual PolicyPtr policy() = 0;
    /// The most telling points first, in the original model's states, until ValuedPoints::is_full.
    virtual ValuedPoints points() = 0;

    /// What proves lower(), and what proves the least of upper() and the starting bound.
    virtual proof::Controller lower_proof() = 0;
    virtual proof::UpperProof upper_proof() = 0;
};

}  // namespace boundscope
