#pragma once

#include "core/proof/certificate.hpp"

namespace boundscope::prover {

/// Keeps every row under its number, and only the marked backups.
proof::UpperProof with_only_backups(const proof::UpperProof& proof,
                                    std::span<const std::uint8_t> is_backup_kept, Index state_count);

/// Keeps only the points that the states and the start rest on.
proof::UpperProof without_idle_points(const proof::UpperProof& proof, Index state_count);

}  // namespace boundscope::prover
