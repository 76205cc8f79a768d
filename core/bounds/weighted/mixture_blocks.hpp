#pragma once

#include "core/bounds/table_proof.hpp"
#include "core/bounds/weighted/posteriors.hpp"
#include "core/bounds/weighted/weight_rule.hpp"

namespace boundscope {

/// A run of posteriors in order of likeness, with their mixtures: one thread's piece of work.
struct MixtureBlock {
    std::span<const Index> posteriors;
    /// Shared with other blocks, so that it is large enough for huge pages.
    std::shared_ptr<const SparseRows> mixtures;
    /// Where each posterior's mixtures begin, and where the last end.
    std::span<Index> limits;

    MixtureRange range(std::size_t i) const { return {mixtures.get(), limits[i], limits[i + 1]}; }
};

/// The mixtures of all posteriors.
struct MixtureBlocks {
    std::shared_ptr<const LargeVector<Index>> order;
    LargeVector<Index> limits;
    /// They point into those two.
    std::vector<MixtureBlock> blocks;

    /// Without mixtures as yet.
    MixtureBlocks(std::shared_ptr<const LargeVector<Index>> posteriors, std::size_t block_size);
    MixtureBlocks(const MixtureBlocks&) = delete;
    MixtureBlocks& operator=(const MixtureBlocks&) = delete;
};

/// Writes a backup for each member of B and each action, with these mixtures.
RuleWriter weighted_rules(std::shared_ptr<const MixtureBlocks> blocks,
                          std::shared_ptr<const Posteriors::Branches> branches, Index action_count,
                          Index state_count);

}  // namespace boundscope
