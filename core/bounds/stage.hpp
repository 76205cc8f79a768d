#pragma once

#include <functional>
#include <string_view>

#include "core/bounds/bound_kind.hpp"
#include "core/bounds/table_bound.hpp"
#include "core/bounds/value_iteration.hpp"
#include "core/lp/lp_engine.hpp"

namespace boundscope {

struct BoundOptions {
    double discount = 0.95;
    /// Every entry ends within this share of |value at the start| of the fixed point.
    double precision = 1e-4;
    /// For each bound on the way.
    std::optional<std::uint64_t> max_sweeps;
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
    /// Which bound that is. After an early stop, one that comes before the one that was asked for.
    BoundKind kind = BoundKind::Qmdp;
    double value = 0.0;
    std::uint64_t sweeps = 0;
    StopReason stop = StopReason::Converged;
    std::optional<std::size_t> posterior_count;
};

/// What every bound is given to tighten the one before it.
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
    /// Begins with the values of the bound before, on the states or on `beliefs`. Nothing when they do not
    /// fit.
    std::optional<ValueIteration> begin(const OneStepBeliefs* beliefs);

    /// Fills `image` with entry(row, action) on all threads.
    template <class MakeEntry>
    bool sweep_rows(QTable& image, MakeEntry make_entry) const {
        return for_row_ranges(image.row_count(), [&](std::size_t begin, std::size_t end) {
            auto entry = make_entry();
            for (Index action = 0; action < image.action_count(); ++action) {
                for (auto row = static_cast<Index>(begin); row < end; ++row)
                    image.set(row, action, entry(row, action));
            }
        });
    }

    BoundOutcome finished(TableBoundPtr bound, const ValueIteration& iteration, StopReason stop) const;
    /// The bound before, when the budget ended ahead of the first sweep.
    BoundOutcome abandoned() const;

private:
    bool for_row_ranges(std::size_t rows, const std::function<void(std::size_t, std::size_t)>& body) const;

    BoundKind kind_;
    const BoundOutcome& before_;
    const BoundOptions& options_;
    Budget& budget_;
    const BoundListener& listener_;
    double value_;
};

}  // namespace boundscope
