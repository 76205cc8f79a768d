#include "core/bounds/fib.hpp"

#include "core/bounds/dense_fib.hpp"
#include "core/bounds/observation_sums.hpp"
#include "core/model/belief_update.hpp"
#include "core/support/parallel.hpp"

namespace boundscope {
namespace {

class FibBound final : public TableBound {
public:
    using TableBound::TableBound;

    TableBoundPtr layer(Index steps) const override { return std::make_shared<FibBound>(tables(), steps); }
    std::vector<double> action_values(BeliefView belief) const override { return mixed(belief); }

    Backup explain(BeliefView belief, Index action) const override {
        BeliefUpdater updater(model());
        std::vector<BackupBranch> branches;
        for (std::size_t i = 0; i < belief.size(); ++i) {
            const Outcomes& outcomes = updater.outcomes(Belief::unit(belief.indices[i]), action);
            for (std::size_t k = 0; k < outcomes.size(); ++k) {
                const BeliefView posterior = outcomes.posterior(k);
                branches.push_back(branch_of(belief.values[i] * outcomes.probability(k), posterior, posterior,
                                             best_action(next_mixed(posterior))));
                branches.back().revealed_state = belief.indices[i];
                branches.back().observation = outcomes.observation(k);
            }
        }
        return backup_of(belief, action, std::move(branches));
    }
};

TableBoundPtr make_fib(BoundTables tables, Index steps) {
    return std::make_shared<FibBound>(std::move(tables), steps);
}

/// About a tenth of a second a sweep, and some tens of sweeps are needed.
constexpr double most_quick_fib_terms = 2e8;

}  // namespace

bool is_fib_slow(const Pomdp& model) {
    return fib_terms(model) > most_quick_fib_terms;
}

BoundOutcome tighten_to_fib(Stage& stage) {
    const Pomdp& model = stage.model();
    // Where nothing is left to chance, to be told the last state is to know this one.
    if (model.row_shapes().widest_transition == 1) {
        if (std::optional<BoundOutcome> same = stage.unchanged(make_fib)) return std::move(*same);
    }
    if (!stage.begin(nullptr)) return stage.abandoned();

    PerThread<ObservationSums> scratch([&] { return ObservationSums(model); });
    const Sweep by_lists = [&](const QTable& q, QTable& image) {
        return stage.sweep_rows(image, [&] {
            return [&, &sums = scratch.local()](Index state, Index action) {
                const simd::ObservationLists lists{&model.parts().emissions,
                                                   std::size_t{action} * model.state_count()};
                return sums.informed_value(q, model.transition(state, action), lists);
            };
        });
    };
    DenseFib dense(model);
    const Sweep by_products = [&](const QTable& q, QTable& image) {
        return dense.compute(q, stage.budget()) && stage.sweep_rows(image, [&] {
            return [&](Index state, Index action) { return dense.future(state, action); };
        });
    };
    const bool is_dense = DenseFib::suits(model) && stage.budget().could_spare(DenseFib::bytes_for(model));
    return stage.finished(stage.converge({is_dense ? by_products : by_lists}), make_fib);
}

}  // namespace boundscope
