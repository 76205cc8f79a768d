#pragma once

#include "core/proof/certificate.hpp"

namespace boundscope::prover {

/// Keeps only the marked backups, and the sets and mixtures that are still in use.
proof::UpperProof with_only_backups(const proof::UpperProof& proof,
                                    std::span<const std::uint8_t> is_backup_kept);

}  // namespace boundscope::prover
