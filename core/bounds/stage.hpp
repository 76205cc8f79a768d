#pragma once

#include <functional>
#include <string_view>

#include "core/bounds/bound_kind.hpp"
#include "core/bounds/table_bound.hpp"
#include "core/bounds/table_proof.hpp"
#include "core/bounds/value_iteration.hpp"
#include "core/lp/lp_engine.hpp"
#include "core/prover/upper_system.hpp"

namespace boundscope {

struct BoundOptions {
    Objective objective;
    /// The value at the start ends within this share of itself of the fixed point's.
    double precision = 1e-4;
    /// For each bound on the way.
    std::optional<std::uint64_t> max_sweeps = {};
    LpEngine lp = LpEngine::Auto;
};

struct BoundProgress {
    BoundKind kind = BoundKind::Qmdp;
    /// What it is preparing, such as "weights"; empty after a sweep.
    std::string_view activity;
    std::optional<double> done;
    /// A bound on the value at the start.
    double value = 0.0;
};

/// Called on the thread that asked for the bound.
using BoundListener = std::function<void(const BoundProgress&)>;

struct BoundOutcome {
    TableBoundPtr bound;
    /// With the bound's table, these prove `value`.
    std::vector<RuleWriter> rules;
    /// Which bound that is. After an early stop, one that comes before the one that was asked for.
    BoundKind kind = BoundKind::Qmdp;
    double value = 0.0;
    std::uint64_t sweeps = 0;
    StopReason stop = StopReason::Converged;
    std::optional<std::size_t> posterior_count;

    proof::UpperProof proof() const {
        return proof_of(bound->model(), bound->table(), bound->beliefs().get(), rules);
    }
};

/// A bound's operator H, for sweeps and for the checker.
struct Operator {
    Sweep sweep;
    /// Not needed by a table on the states, for which the checker has QMDP's and FIB's rules.
    RuleWriter rules = {};
    prover::StateRule state_rule = prover::StateRule::Fib;
};

/// What every bound is given to tighten the one before it: begin, converge, and finish.
class Stage {
public:
    Stage(BoundKind kind, const BoundOutcome& before, const BoundOptions& options, Budget& budget,
          const BoundListener& listener);

    const Pomdp& model() const { return before_.bound->model(); }
    const TableBoundPtr& before() const { return before_.bound; }
    const BoundOptions& options() const { return options_; }
    Budget& budget() const { return budget_; }

    void report(std::string_view activity, std::optional<double> done) const;

    /// B, taken from the bound before where that has it. Null when the budget ends.
    std::shared_ptr<const OneStepBeliefs> one_step_beliefs() const;

    /// Begins with the values of the bound before, on the states or on `beliefs`. False when it cannot.
    bool begin(const OneStepBeliefs* beliefs);

    /// Fills `image` with R(row, action) + discount x future(row, action), on all threads. `make_future` is
    /// called on the thread that uses its result.
    template <class MakeFuture>
    bool sweep_rows(QTable& image, MakeFuture make_future) const {
        const double discount = options_.objective.discount();
        return for_row_ranges(image.row_count(), [&](std::size_t begin, std::size_t end) {
            auto future = make_future();
            for (Index action = 0; action < image.action_count(); ++action) {
                for (auto row = static_cast<Index>(begin); row < end; ++row)
                    image.set(row, action, rewards_[row][action] + discount * future(row, action));
            }
        });
    }

    /// Finds the operator's fixed point: by sweeps, and by settling where those are too slow or too coarse.
    /// `share` and `relief` are ValueIteration::run's. It may be called again with another operator.
    StopReason converge(const Operator& backup, double share = 1.0, double relief = 0.0);
    /// Close to the last fixed point up to a constant, but no bound.
    const QTable& iterate() const { return iteration_->iterate(); }
    /// How far the last call of converge moved the table, as a multiple of the acceptable error.
    double last_move() const { return last_move_; }

    /// `make_bound` is given the tightest table.
    BoundOutcome finished(StopReason stop, const std::function<TableBoundPtr(QTable)>& make_bound);
    /// The bound before, when this one ended ahead of its first sweep.
    BoundOutcome abandoned() const;

private:
    /// A table that is above its backup under one operator.
    struct Proven {
        QTable table;
        double value = 0.0;
        RuleWriter rules;
    };

    bool for_row_ranges(std::size_t rows, const std::function<void(std::size_t, std::size_t)>& body) const;
    QTable table_before() const;
    double acceptable_error() const { return options_.precision * std::abs(value_); }
    double most_rounding_loss() const;
    void lower_value(double value);
    std::optional<StopReason> settle(const Operator& backup);
    void keep(const Operator& backup);

    BoundKind kind_;
    const BoundOutcome& before_;
    const BoundOptions& options_;
    Budget& budget_;
    const BoundListener& listener_;
    double value_;

    const OneStepBeliefs* beliefs_ = nullptr;
    std::optional<Margin> margin_;
    QTable rewards_;
    std::optional<ValueIteration> iteration_;
    /// What the present operator has proven at the start.
    double operator_value_ = 0.0;
    double last_move_ = 0.0;
    /// The best at the start, and the latest where that is another.
    std::vector<Proven> proven_;
};

}  // namespace boundscope
