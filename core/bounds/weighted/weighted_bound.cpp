#include "core/bounds/weighted/weighted_bound.hpp"

#include "core/model/belief_update.hpp"

namespace boundscope {

WeightedBound::WeightedBound(TableBoundPtr before, BoundTables tables,
                             std::shared_ptr<const SupportIndex> index, WeightRule rule, LpEngine engine)
    : TibBound(std::move(before), std::move(tables)),
      index_(std::move(index)),
      rule_(rule),
      engine_(engine) {}

std::vector<double> WeightedBound::action_values(BeliefView belief) const {
    return looked_up_or(belief, [&](Index action) { return explain(belief, action).value; });
}

Backup WeightedBound::explain(BeliefView belief, Index action) const {
    BeliefUpdater updater(model());
    Mixer mixer(*index_, next_padded(), engine_, nullptr);
    const Outcomes& outcomes = updater.outcomes(belief, action);
    std::vector<BackupBranch> branches;
    for (std::size_t k = 0; k < outcomes.size(); ++k) {
        SparseRows mixtures;
        mixer.select(outcomes.posterior(k));
        rule_.choose(mixer, {}, mixtures);

        std::vector<double> lowest = next_mixed(mixtures[0]);
        std::vector<std::size_t> sources(lowest.size(), 0);
        for (std::size_t row = 1; row < mixtures.row_count(); ++row) {
            const std::vector<double> values = next_mixed(mixtures[row]);
            for (std::size_t next = 0; next < lowest.size(); ++next) {
                if (values[next] >= lowest[next]) continue;
                lowest[next] = values[next];
                sources[next] = row;
            }
        }
        const Index next = best_action(lowest);
        branches.push_back(
            branch_of(outcomes.probability(k), outcomes.posterior(k), mixtures[sources[next]], next));
        branches.back().observation = outcomes.observation(k);
    }
    return backup_of(belief, action, std::move(branches));
}

}  // namespace boundscope
