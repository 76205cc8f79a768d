#include "core/bounds/fib.hpp"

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

}  // namespace

BoundOutcome tighten_to_fib(Stage& stage) {
    const Pomdp& model = stage.model();
    if (!stage.begin(nullptr)) return stage.abandoned();

    PerThread<ObservationSums> scratch([&] { return ObservationSums(model); });
    const Sweep sweep = [&](const QTable& q, QTable& image) {
        return stage.sweep_rows(image, [&] {
            return [&, &sums = scratch.local()](Index state, Index action) {
                const simd::ObservationLists lists{&model.parts().emissions,
                                                   std::size_t{action} * model.state_count()};
                return sums.informed_value(q, model.transition(state, action), lists);
            };
        });
    };
    return stage.finished(stage.converge({sweep}), [](BoundTables tables, Index steps) {
        return std::make_shared<FibBound>(std::move(tables), steps);
    });
}

}  // namespace boundscope
