#pragma once

#include "core/proof/certificate.hpp"
#include "core/support/budget.hpp"

namespace boundscope::proof {

/// Checks rule L3 of a controller under a goal: from each node and state where it promises something, it can
/// come to an end, or to where it promises nothing. Throws Refusal, or Interrupted.
void check_arrival(const Pomdp& model, const Objective& objective, const Controller& controller,
                   Budget& budget);

}  // namespace boundscope::proof
