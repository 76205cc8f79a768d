#pragma once

#include "core/proof/certificate.hpp"
#include "core/proof/exact_model.hpp"
#include "core/support/budget.hpp"

namespace boundscope::proof {

/// Checks rules L1 to L3 of a controller whose shape is right, and returns what it earns from the start, at
/// least. Throws Refusal, or Interrupted.
double check_lower(const ExactModel& model, const Objective& objective, const Controller& controller,
                   Budget& budget);

}  // namespace boundscope::proof
