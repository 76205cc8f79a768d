#pragma once

#include <optional>

#include "core/proof/certificate.hpp"
#include "core/proof/upper_check.hpp"
#include "core/support/budget.hpp"

namespace boundscope::proof {

/// Returns true if the certificate proves its claim, and throws Refusal if it does not. False means only that
/// the budget ended first. Under a goal, the model must be posed.
[[nodiscard]] bool check(const Pomdp& model, const Objective& objective, const Certificate& certificate,
                         Budget& budget);

/// For a search that tries out one side: what it proves at the start, or nothing if it fails or the budget
/// ends.
std::optional<UpperVerdict> try_upper(const ExactModel& model, const Objective& objective,
                                      const UpperProof& proof, Budget& budget);
std::optional<double> try_lower(const ExactModel& model, const Objective& objective,
                                const Controller& controller, Budget& budget);

}  // namespace boundscope::proof
