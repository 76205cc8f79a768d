#include "core/bounds/tib.hpp"

#include <map>

#include "core/bounds/observation_sums.hpp"
#include "core/model/belief_update.hpp"
#include "core/support/parallel.hpp"

namespace boundscope {

TibBound::TibBound(TableBoundPtr before, BoundTables tables)
    : TableBound(std::move(tables), before->steps()), before_(std::move(before)) {}

std::vector<double> TibBound::looked_up_or(BeliefView belief,
                                           const std::function<double(Index)>& compute) const {
    if (const auto member = beliefs()->find(belief)) return mixed(SparseVector::unit(*member));
    std::vector<double> values = before_->action_values(belief);
    for (Index action = 0; action < values.size() && !objective().is_end(steps()); ++action)
        values[action] = std::min(values[action], compute(action));
    return values;
}

std::vector<double> TibBound::quick_action_values(BeliefView belief) const {
    std::optional<ObservationSums> sums;
    return looked_up_or(belief, [&](Index action) {
        if (!sums) sums.emplace(model());
        return margin().reward_above(model(), belief, action) +
               objective().discount() * sums->informed_value(next_padded(), belief, beliefs()->lists(action));
    });
}

Backup TibBound::explain(BeliefView belief, Index action) const {
    std::map<Index, std::map<Index, double>> masses_by_observation;
    for (std::size_t i = 0; i < belief.size(); ++i) {
        const SparseView chances = beliefs()->observation_chances(belief.indices[i], action);
        const std::span<const Index> members = beliefs()->successors(belief.indices[i], action);
        for (std::size_t k = 0; k < chances.size(); ++k) {
            masses_by_observation[chances.indices[k]][members[k]] += belief.values[i] * chances.values[k];
        }
    }
    BeliefUpdater updater(model());
    const Outcomes& outcomes = updater.outcomes(belief, action);
    std::vector<BackupBranch> branches;
    for (std::size_t k = 0; k < outcomes.size(); ++k) {
        SparseVector weights;
        for (const auto& [member, mass] : masses_by_observation[outcomes.observation(k)]) {
            weights.push_back(member, mass / outcomes.probability(k));
        }
        branches.push_back(branch_of(outcomes.probability(k), outcomes.posterior(k), weights,
                                     best_action(next_mixed(weights))));
        branches.back().observation = outcomes.observation(k);
    }
    return backup_of(belief, action, std::move(branches));
}

BoundOutcome tighten_to_tib(Stage& stage) {
    const auto beliefs = stage.one_step_beliefs();
    if (!beliefs || !stage.begin(beliefs)) return stage.abandoned();

    PerThread<ObservationSums> scratch([&] { return ObservationSums(stage.model()); });
    const Sweep sweep = [&](const QTable& q, QTable& image) {
        return stage.sweep_rows(image, [&] {
            return [&, &sums = scratch.local()](Index member, Index action) {
                return sums.informed_value(q, (*beliefs)[member], beliefs->lists(action));
            };
        });
    };
    const RuleWriter rules = [beliefs](proof::UpperProof& proof) { add_one_step_links(*beliefs, proof); };
    return stage.finished(stage.converge({sweep, rules}), [&](BoundTables tables, Index) {
        return std::make_shared<TibBound>(stage.before(), std::move(tables));
    });
}

}  // namespace boundscope
