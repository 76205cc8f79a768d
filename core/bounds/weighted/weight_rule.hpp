#pragma once

#include "core/bounds/weighted/mixer.hpp"

namespace boundscope {

/// Consecutive mixtures of one posterior. For each next action, the lowest of them counts.
struct MixtureRange {
    const SparseRows* rows = nullptr;
    std::size_t begin = 0;
    std::size_t end = 0;
};

/// All that tells CTIB, ETIB and OTIB apart: how a posterior is written as members of B.
struct WeightRule {
    /// Appends at least one mixture for the posterior that the mixer has selected.
    void (*choose)(Mixer& mixer, MixtureRange earlier, SparseRows& mixtures);
    /// Whether the choice must be made again when the values change.
    bool follows_values;
};

/// CTIB: as much as fits of the closest member, and unit beliefs for the rest.
WeightRule closeness_rule();
/// ETIB: the mixture with the largest weighted entropy.
WeightRule entropy_rule();
/// OTIB: for each next action, the mixture with the lowest value.
WeightRule optimal_rule();

}  // namespace boundscope
