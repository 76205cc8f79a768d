#pragma once

#include "core/proof/certificate.hpp"
#include "core/proof/exact_model.hpp"
#include "core/support/budget.hpp"

namespace boundscope::proof {

/// Checks rules G1 to G7 of a table under a goal, whose shape is right, and returns the bound at the start.
/// Throws Refusal, or Interrupted.
double check_upper_until_goal(const ExactModel& model, const Objective& objective, const UpperProof& proof,
                              Budget& budget);

}  // namespace boundscope::proof
