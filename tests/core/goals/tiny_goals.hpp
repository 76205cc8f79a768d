#pragma once

#include <gmpxx.h>

#include "core/model/objective.hpp"
#include "core/model/pomdp.hpp"
#include "core/policy/policy.hpp"

/// Tiny models with goals, and what their controllers earn in exact fractions.
namespace boundscope::test {

/// A fraction, or an infinity.
struct ExactValue {
    int infinity = 0;
    mpq_class fraction = 0;

    static ExactValue of(double value);
    bool operator<=(const ExactValue& other) const {
        return infinity != other.infinity ? infinity < other.infinity
                                          : infinity != 0 || fraction <= other.fraction;
    }
};

/// Full of waiting, loops that cost nothing, traps, and chances of 1e-9; in some the goal cannot be reached.
ModelPtr tiny_goal_model(std::uint64_t seed, GoalKind kind, bool is_observed);

/// The most that a controller with two nodes earns.
ExactValue best_with_two_nodes(const Pomdp& model);
/// The optimum if the state were seen, from all policies without memory.
ExactValue best_when_seen(const Pomdp& model);
/// Nothing if it has too many nodes to solve for. A missing link leads to the first node.
std::optional<ExactValue> earned_by(const Pomdp& model, const Policy& controller);

}  // namespace boundscope::test
