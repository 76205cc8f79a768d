#pragma once

#include "core/bounds/table_proof.hpp"
#include "core/bounds/weighted/posteriors.hpp"
#include "core/bounds/weighted/weight_rule.hpp"

namespace boundscope {

/// A run of posteriors in order of support, with their mixtures: one thread's piece of work.
struct MixtureBlock {
    std::vector<Index> posteriors;
    SparseRows mixtures;
    /// Per posterior, where its mixtures end.
    std::vector<Index> ends;

    MixtureRange range(std::size_t i) const { return {&mixtures, i == 0 ? 0 : ends[i - 1], ends[i]}; }
};

/// Writes a backup for each member of B and each action, with these mixtures.
RuleWriter weighted_rules(std::shared_ptr<const std::vector<MixtureBlock>> blocks,
                          std::shared_ptr<const Posteriors::Branches> branches, Index action_count,
                          Index state_count);

}  // namespace boundscope
