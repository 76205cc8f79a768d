#pragma once

#include <optional>

#include "core/model/belief.hpp"

namespace boundscope {

/// A belief that a solver has worked on. Values are rewards, as everywhere in core.
struct SolverPoint {
    Belief belief;
    double lower = 0.0;
    double upper = 0.0;
    /// The best action by the upper bound.
    Index action = 0;
    /// Steps from the start on the way by which it was found.
    Index depth = 0;
    /// Refine only: the share of the gap at the start that arises here. The shares sum to at most 1.
    std::optional<double> gap_share;
    /// To go; 0 without a horizon.
    Index steps = 0;
};

}  // namespace boundscope
