#pragma once

#include <functional>

#include "core/bounds/one_step_beliefs.hpp"
#include "core/bounds/q_table.hpp"
#include "core/proof/certificate.hpp"

namespace boundscope {

/// Adds an operator's mixtures to a proof that has its rows. It owns what it needs, and so outlives the
/// sweeps.
using RuleWriter = std::function<void(proof::UpperProof&)>;

/// The proof for tables, by steps to go, on the states or, given `beliefs`, on B.
proof::UpperProof proof_of(const Pomdp& model, const Objective& objective,
                           std::span<const QTable* const> tables, const OneStepBeliefs* beliefs,
                           std::span<const RuleWriter> rules);

/// Lets the checker use TIB's operator, by naming the member of B for each state, action and observation.
void add_one_step_links(const OneStepBeliefs& beliefs, proof::UpperProof& proof);

}  // namespace boundscope
