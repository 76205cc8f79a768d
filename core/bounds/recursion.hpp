#pragma once

#include "core/bounds/table_proof.hpp"
#include "core/bounds/value_iteration.hpp"
#include "core/prover/upper_system.hpp"

namespace boundscope {

class Stage;

/// A bound's operator H, for sweeps and for the checker.
struct Operator {
    Sweep sweep;
    /// Not needed by a table on the states, for which the checker has QMDP's and FIB's rules.
    RuleWriter rules = {};
    prover::StateRule state_rule = prover::StateRule::Fib;
    /// Without a horizon, it may give a table near the fixed point to begin with.
    std::function<std::optional<QTable>()> guess = {};
};

/// For an operator that depends on the values: the best one at these. Nothing when the budget ends.
using OperatorChoice = std::function<std::optional<Operator>(const QTable&)>;

/// How an operator is applied: up to its fixed point, or once for each step to go.
class Recursion {
public:
    struct Result {
        /// By steps to go. None if nothing has been proven.
        std::vector<QTable> tables;
        std::vector<RuleWriter> rules;
        /// False if some were not kept, to save memory.
        bool has_all_rules = true;
        std::uint64_t sweeps = 0;
    };

    virtual ~Recursion() = default;
    /// Only one of these two is called, once.
    virtual StopReason apply(const Operator& backup) = 0;
    virtual StopReason apply(const OperatorChoice& choose) = 0;
    virtual Result take_result(StopReason stop) = 0;
};

/// By sweeps, and by settling where those are too slow or too coarse. A choice is made by strategy iteration:
/// choose, sweep, and repeat. The first sweep after a choice applies the true operator, so its residual shows
/// the precision.
std::unique_ptr<Recursion> make_fixed_point(Stage& stage);

/// Q_0 is the terminal values, and Q_t = H Q_(t-1). A choice is made again whenever the values have changed
/// by more than a constant, beyond what the precision allows.
std::unique_ptr<Recursion> make_backward_induction(Stage& stage);

}  // namespace boundscope
