#pragma once

#include <functional>
#include <string_view>

#include "core/bounds/bound_kind.hpp"
#include "core/bounds/recursion.hpp"
#include "core/bounds/table_bound.hpp"
#include "core/lp/lp_engine.hpp"

namespace boundscope {

struct BoundOptions {
    Objective objective;
    /// The value at the start ends within this share of itself of the operator's exact one.
    double precision = 1e-4;
    /// For each bound on the way.
    std::optional<std::uint64_t> max_sweeps = {};
    LpEngine lp = LpEngine::Auto;
    /// With a horizon, OTIB has mixtures for each step. They take far more memory than its tables.
    bool keeps_all_rules = false;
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
    /// Otherwise the bound must be computed again, with keeps_all_rules, to be proven.
    bool has_all_rules = true;
    /// Which bound that is. After an early stop, one that comes before the one that was asked for.
    BoundKind kind = BoundKind::Qmdp;
    double value = 0.0;
    std::uint64_t sweeps = 0;
    StopReason stop = StopReason::Converged;
    std::optional<std::size_t> posterior_count;

    proof::UpperProof proof() const;
};

/// What every bound is given to tighten the one before it: begin, converge, and finish.
class Stage {
public:
    Stage(BoundKind kind, const BoundOutcome& before, const BoundOptions& options, Budget& budget,
          const BoundListener& listener);

    const Pomdp& model() const { return before_.bound->model(); }
    const TableBoundPtr& before() const { return before_.bound; }
    const BoundOptions& options() const { return options_; }
    const Objective& objective() const { return options_.objective; }
    Budget& budget() const { return budget_; }

    void report(std::string_view activity, std::optional<double> done) const;

    /// B, taken from the bound before where that has it. Null when the budget ends.
    std::shared_ptr<const OneStepBeliefs> one_step_beliefs() const;

    /// Begins with the values of the bound before, on the states or on `beliefs`. False when it cannot.
    bool begin(std::shared_ptr<const OneStepBeliefs> beliefs);

    /// Fills `image` with R(row, action) + discount x future(row, action), on all threads. `make_future` is
    /// called on the thread that uses its result.
    template <class MakeFuture>
    bool sweep_rows(QTable& image, MakeFuture make_future) const {
        const double discount = objective().discount();
        return for_row_ranges(image.row_count(), [&](std::size_t begin, std::size_t end) {
            auto future = make_future();
            for (Index action = 0; action < image.action_count(); ++action) {
                for (auto row = static_cast<Index>(begin); row < end; ++row)
                    image.set(row, action, rewards_[row][action] + discount * future(row, action));
            }
        });
    }

    /// Applies the operator as the objective asks.
    StopReason converge(const Operator& backup) { return recursion_->apply(backup); }
    StopReason converge_choosing(const OperatorChoice& choose) { return recursion_->apply(choose); }

    /// `make_bound` is given the tables, and the steps to go at the start.
    BoundOutcome finished(StopReason stop,
                          const std::function<TableBoundPtr(BoundTables, Index)>& make_bound);
    /// In place of all three, where this bound is known to equal the one before. Nothing if that has not
    /// converged.
    std::optional<BoundOutcome> unchanged(const std::function<TableBoundPtr(BoundTables, Index)>& make_bound);
    /// The bound before, when this one ended ahead of its first value.
    BoundOutcome abandoned() const;

    // ---- For a Recursion

    /// Null for a table on the states.
    const OneStepBeliefs* beliefs() const { return beliefs_.get(); }
    PointAt point_at() const;
    const Margin& margin() const { return *margin_; }
    /// Sweeps use the stage's own margin for the rewards, unless this is called.
    void pad_rewards(const Margin& margin);
    const std::vector<RuleWriter>& rules_before() const { return before_.rules; }
    /// The bound before, on this one's rows.
    QTable table_before(Index steps) const;

    /// Reports a bound at the start.
    void lower_value(double value);
    double acceptable_error() const { return options_.precision * std::abs(value_); }
    /// What a choice may lose to the best one, in each step, within the share of that error that is set
    /// aside.
    double loss_allowed_per_step() const;
    /// A quick and generous estimate of what the margins add to the value.
    double most_rounding_loss(double largest_entry) const;
    /// For a value that is at most `loss` above the exact one.
    StopReason ending_with_loss(double loss) const;

private:
    bool for_row_ranges(std::size_t rows, const std::function<void(std::size_t, std::size_t)>& body) const;
    Index row_count() const { return beliefs_ ? beliefs_->size() : model().state_count(); }

    BoundKind kind_;
    const BoundOutcome& before_;
    const BoundOptions& options_;
    Budget& budget_;
    const BoundListener& listener_;
    double value_;

    std::shared_ptr<const OneStepBeliefs> beliefs_;
    std::optional<Margin> margin_;
    QTable rewards_;
    std::unique_ptr<Recursion> recursion_;
};

}  // namespace boundscope
