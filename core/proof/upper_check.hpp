#pragma once

#include "core/proof/certificate.hpp"
#include "core/proof/exact_model.hpp"
#include "core/support/budget.hpp"

namespace boundscope::proof {

struct UpperVerdict {
    /// The bound at the start.
    double value = 0.0;
    /// For each of the proof's backups, whether it was needed and held.
    std::vector<std::uint8_t> is_backup_used;
};

/// Checks rules U0 to U7 of a proof whose shape is right. Throws Refusal, or Interrupted.
UpperVerdict check_upper(const ExactModel& model, const Objective& objective, const UpperProof& proof,
                         Budget& budget);

}  // namespace boundscope::proof
