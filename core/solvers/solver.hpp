#pragma once

#include <functional>

#include "core/bounds/table_bound.hpp"
#include "core/lp/lp_engine.hpp"
#include "core/policy/policy.hpp"
#include "core/solvers/block_model.hpp"
#include "core/solvers/gap.hpp"
#include "core/solvers/point_bound.hpp"

namespace boundscope {

struct SolverSetup {
    const BlockModel* blocks = nullptr;
    TableBoundPtr start_bound;
    /// Whether to take the bound's values at all of B, and not only at the unit beliefs.
    bool uses_all_points = false;
    LpEngine lp = LpEngine::Auto;
    std::uint64_t seed = 0;

    /// The bound's table on the states of the block model.
    QTable unit_values() const;
    /// With uses_all_points, calls visit(belief, values) for the other members of B that can be reached.
    void for_each_member(Budget& budget,
                         const std::function<void(BeliefView, std::span<const double>)>& visit) const;
};

/// An anytime solver. Between steps it holds a policy, a lower bound that this earns, and an upper bound.
class Solver {
public:
    virtual ~Solver() = default;

    /// One trial or round, which the budget may cut short. `on_progress` is called on this thread.
    virtual void step(const GapGoal& goal, Budget& budget, const std::function<void()>& on_progress) = 0;

    /// At the start belief. Neither ever moves outward.
    virtual double lower() const = 0;
    virtual double upper() const = 0;

    /// Roughly, in nanoseconds of one core. Unlike a clock, it repeats exactly.
    virtual double work() const = 0;

    virtual PolicyPtr policy() = 0;
    /// The most telling points first, in the original model's states, up to a PointQuota.
    virtual ValuedPoints points() = 0;
};

}  // namespace boundscope
