#pragma once

#include "core/proof/certificate.hpp"
#include "core/support/budget.hpp"

namespace boundscope::prover {

/// Gives the first `count` nodes of a controller the values that they earn under a goal, rounded down so that
/// rules L1 and L3 hold. Later nodes keep theirs, and their links are not read. Where a link or a value is
/// missing, or a policy that must arrive may not, that is Objective::least_possible.
///
/// Returns its work, roughly in nanoseconds. Nothing, with the controller unchanged, if the system is too
/// large or ill-conditioned, or the budget ends.
std::optional<double> value_until_goal(const Pomdp& model, const Objective& objective,
                                       proof::Controller& controller, std::size_t count, Budget& budget);

}  // namespace boundscope::prover
