#pragma once

#include "core/proof/certificate.hpp"
#include "core/prover/upper_system.hpp"

/// Settling is for objectives without a horizon. It finds the best values that a proof's mixtures or links
/// allow, by solving linear systems. Sweeps would need about 1 / (1 - discount) steps for that, and wider
/// margins. It only proposes: nothing is kept unless the checker accepts it.
namespace boundscope::prover {

struct Settled {
    /// What is now proven at the start. Nothing if the system was too large, the checker refused, or the
    /// budget ended; the proof is then unchanged.
    std::optional<double> value;
    /// For a table: about how far rounding keeps that above the exact fixed point.
    double rounding_loss = 0.0;
    /// Roughly, in nanoseconds.
    double work = 0.0;
};

/// Lowers the table to the fixed point of its rules, by strategy iteration: fix the lowest rule and mixture
/// everywhere, solve the resulting MDP by policy iteration, and repeat. It also drops the backups that no
/// longer count.
Settled settle_table(const proof::ExactModel& model, const Objective& objective, proof::UpperProof& proof,
                     StateRule state_rule, Budget& budget);

/// Replaces the controller's values by what it earns. Its values need not be bounds beforehand.
Settled settle_controller(const proof::ExactModel& model, const Objective& objective,
                          proof::Controller& controller, Budget& budget);

}  // namespace boundscope::prover
