#pragma once

#include <optional>

#include "core/bounds/stage.hpp"

namespace boundscope {

/// The two-step beliefs: every belief that follows a member of B, each once.
struct Posteriors {
    BeliefSet beliefs;
    /// Row member x |A| + action: the probability of each posterior.
    SparseRows chances;

    /// Nothing when the budget ends.
    static std::optional<Posteriors> build(const OneStepBeliefs& members, const Stage& stage);
};

}  // namespace boundscope
