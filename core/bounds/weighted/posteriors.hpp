#pragma once

#include <optional>

#include "core/bounds/stage.hpp"

namespace boundscope {

/// The two-step beliefs: every belief that follows a member of B, each once.
struct Posteriors {
    /// Row member x |A| + action: the probability of each posterior.
    struct Branches {
        SparseRows chances;
        /// One for each entry of `chances`.
        LargeVector<Index> observations;
    };

    BeliefSet beliefs;
    /// The one that first led to each.
    LargeVector<Index> observations;
    /// A proof needs these, long after the beliefs are gone.
    std::shared_ptr<Branches> branches = std::make_shared<Branches>();

    /// Nothing when the budget ends.
    static std::optional<Posteriors> build(const OneStepBeliefs& members, const Stage& stage);
};

}  // namespace boundscope
