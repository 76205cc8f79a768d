#pragma once

#include "core/bounds/stage.hpp"

namespace boundscope {

/// Computes a bound by way of the looser ones that it starts from. However it ends, the outcome is a true
/// bound.
BoundOutcome compute_bound(const ModelPtr& model, BoundKind kind, const BoundOptions& options, Budget& budget,
                           const BoundListener& listener = {});

}  // namespace boundscope
