#include "core/goals/upper/informed_bounds.hpp"

#include "core/goals/tuning.hpp"
#include "core/goals/upper/settling.hpp"
#include "core/goals/upper/weighing.hpp"
#include "core/support/parallel.hpp"

namespace boundscope::goals {
namespace {

/// Enough for a program to take in every column that it needs.
constexpr int all_pricings = 30;
/// Settlings in a row that may fail to find the fixed point, before rounding gets the blame.
constexpr int most_unsettled = 200;

}  // namespace

StopReason InformedBounds::reach(BoundKind kind, const InformedOptions& options, Budget& budget,
                                 const Listener& listener) {
    std::vector<BoundKind> stages{BoundKind::Qmdp};
    if (kind != BoundKind::Qmdp) stages.push_back(BoundKind::Fib);
    if (kind != stages.back()) stages.push_back(kind);
    StopReason stop = StopReason::Converged;
    for (const BoundKind stage : stages) {
        // Only OTIB depends on the precision, which may have changed.
        if (finished_ && stage <= *finished_ && stage < BoundKind::Otib) continue;
        stop = run_stage(stage, options, budget, listener);
        if (stage != kind && budget.exhausted()) return budget.reason();
        if (stop == StopReason::Converged) finished_ = stage;
    }
    return stop;
}

StopReason InformedBounds::run_stage(BoundKind kind, const InformedOptions& options, Budget& budget,
                                     const Listener& listener) {
    if (kind != BoundKind::Qmdp && !expand_states(budget)) return budget.reason();
    if (kind > BoundKind::Fib) {
        listener(kind, "beliefs");
        if (!expand_members(kind == BoundKind::Tib, budget)) return budget.reason();
        listener(kind, "weights");
        if (kind != BoundKind::Tib)
            weigh(kind == BoundKind::Ctib ? kind : BoundKind::Etib, options.lp, budget);
    }
    const bool is_rough = options.is_for_solver && kind != BoundKind::Qmdp &&
                          graph_.posterior_count() > tuning.most_posteriors_to_wait_for;
    iterations_ = 0;
    for (int unsettled = 0; !budget.exhausted();) {
        if (iterations_ == options.max_iterations) return StopReason::IterationLimit;
        const std::vector<double> before = graph_.table().values();
        if (kind >= BoundKind::Otib && iterations_ > 0) weigh(kind, options.lp, budget);
        const Lowered lowered = settle(graph_, loops_, 0.0, !is_rough, budget);
        if (budget.exhausted()) break;
        reached_ = kind;
        ++iterations_;
        listener(kind, {});
        // Without a discount no residual bounds the error, so a tenth of the precision has to do.
        const auto is_close = [&](double old, double value) {
            return old == value || old - value <= 0.1 * options.precision * std::abs(value);
        };
        const bool is_still = std::ranges::equal(before, graph_.table().values(), is_close);
        const bool needs_look =
            kind >= BoundKind::Otib ? iterations_ == 1 || !is_still : kind > BoundKind::Fib && !is_still;
        if (is_rough || (lowered.is_settled && !needs_look)) return StopReason::Converged;
        if (!lowered.is_settled && ++unsettled == most_unsettled) return StopReason::PrecisionLimit;
    }
    return budget.reason();
}

bool InformedBounds::expand_states(Budget& budget) {
    for (Index state = 0; state < graph_.table().state_count(); ++state) {
        if (budget.exhausted()) return false;
        for (Index action = 0; action < graph_.table().action_count(); ++action) {
            if (graph_.table().is_open(state, action)) graph_.expand(state, action);
        }
    }
    return true;
}

bool InformedBounds::expand_members(bool is_delayed, Budget& budget) {
    const PointTable& table = graph_.table();
    const Index one_step_count = graph_.posterior_count();
    for (Index id = table.state_count(); id < one_step_count && !member_count_; ++id) {
        if (budget.exhausted()) return false;
        graph_.add_point(graph_.belief(id));
    }
    member_count_ = table.row_count();

    BeliefUpdater updater(graph_.problem().model());
    for (Index row = table.state_count(); row < table.row_count(); ++row) {
        if (budget.exhausted()) return false;
        for (Index action = 0; action < table.action_count(); ++action) {
            if (!table.is_open(row, action) || graph_.node(row, action) != nullptr) continue;
            for (const Branch& branch : graph_.branches(graph_.expand(row, action, !is_delayed))) {
                if (!is_delayed || branch.posterior < table.state_count()) continue;
                graph_.add_mixture(branch.posterior,
                                   delayed_mixture(table, table.belief(row), action, branch.observation,
                                                   graph_.belief(branch.posterior), updater,
                                                   [&](BeliefView belief) { return graph_.row_of(belief); }));
            }
        }
    }
    if (!is_delayed) posterior_count_ = graph_.posterior_count();
    return true;
}

void InformedBounds::weigh(BoundKind kind, LpEngine engine, Budget& budget) {
    PerThread<Interpolator> interpolators([&] { return Interpolator(graph_.table(), engine, &budget); });
    parallel_ranges(graph_.posterior_count(), 16, [&](std::size_t begin, std::size_t end) {
        Interpolator& interpolator = interpolators.local();
        for (auto id = static_cast<Index>(begin); id < end && !budget.exhausted(); ++id) {
            const BeliefView belief = graph_.belief(id);
            if (belief.size() == 1) continue;
            if (kind >= BoundKind::Otib) {
                tighten(graph_, id, graph_.table().action_count(),
                        [&](Index action, std::span<const Mixture> earlier) {
                            return interpolator.best(belief, action, earlier, all_pricings);
                        });
            } else if (graph_.posterior(id).mixtures.empty()) {
                graph_.add_mixture(id, kind == BoundKind::Ctib
                                           ? interpolator.single(belief, most_weight)
                                           : interpolator.best(belief, most_entropy, {}, all_pricings));
            }
        }
    });
}

}  // namespace boundscope::goals
