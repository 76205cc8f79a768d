#pragma once

#include "core/proof/certificate.hpp"
#include "core/proof/exact_model.hpp"
#include "core/support/budget.hpp"

namespace boundscope::prover {

/// Which of the checker's rules a state has without being given one.
enum class StateRule { Qmdp, Fib };

/// The checker's rules for one proof, written out as equations. There is an unknown for each entry of the
/// table, and a last one for the start:
///
///   x = the least, over its rules, of reward + factor x the sum over the rule's groups of
///       the largest, over next actions a', of the least, over the group's options, of the sum of weight x
///       Q(row, a').
struct UpperSystem {
    struct Term {
        /// Beyond the table's rows come the states' floors.
        Index row = 0;
        proof::Range weight;
        /// How much of the weight exact arithmetic might not have put here.
        double doubt = 0.0;
    };
    struct Rule {
        std::size_t unknown = 0;
        proof::Range reward;
        double factor = 1.0;
        Index first_group = 0;
        Index end_group = 0;
        /// An interpolation stays with its entry's action.
        std::optional<Index> action;
        /// A share of each term's size that covers the rounding of the checker's sums.
        double margin = 0.0;
    };

    Lists<Term> options;
    Lists<Index> groups;
    /// In order of their unknowns.
    std::vector<Rule> rules;

    /// Nothing when the budget ends, or the system would be too large to be worth solving.
    static std::optional<UpperSystem> of(const proof::ExactModel& model, const Objective& objective,
                                         const proof::UpperProof& proof, StateRule state_rule,
                                         Budget& budget);
};

}  // namespace boundscope::prover
