#pragma once

#include <limits>

#include "core/solvers/solver.hpp"

namespace boundscope {

/// Watches a solver between its steps. It has it settle where steps alone are too slow or too coarse, and
/// tells when only rounding is left.
class Pacing {
public:
    explicit Pacing(const SolverSetup& setup);

    /// `upper` is the least that is known, which may be the starting bound.
    void after_step(Solver& solver, double upper, Budget& budget);
    /// Whether the gap has stopped shrinking, at a size that rounding explains.
    bool is_at_limit() const { return is_at_limit_; }

private:
    double reach_of_rounding(double lower, double upper) const;

    const BlockModel& blocks_;
    /// The most that can be gained from a state, or in one step.
    double largest_gain_ = 0.0;
    double next_checkpoint_ = 0.0;
    double settling_work_ = 0.0;
    double last_gap_ = std::numeric_limits<double>::infinity();
    int idle_checkpoints_ = 0;
    bool is_at_limit_ = false;
};

}  // namespace boundscope
