#include "core/bounds/weighted/posteriors.hpp"

#include "core/model/belief_update.hpp"
#include "core/support/parallel.hpp"

namespace boundscope {
namespace {

/// The posteriors of one member under all actions, hashed and waiting to be interned.
struct MemberOutcomes {
    SparseRows posteriors;
    std::vector<BeliefSet::Key> keys;
    std::vector<double> probabilities;
    std::vector<Index> observations;
    std::vector<std::size_t> action_ends;

    void compute(BeliefView member, Index action_count, BeliefUpdater& updater) {
        posteriors.clear();
        keys.clear();
        probabilities.clear();
        observations.clear();
        action_ends.clear();
        for (Index action = 0; action < action_count; ++action) {
            const Outcomes& outcomes = updater.outcomes(member, action);
            for (std::size_t i = 0; i < outcomes.size(); ++i) {
                posteriors.append_row(outcomes.posterior(i));
                keys.push_back(BeliefSet::key_of(outcomes.posterior(i)));
                probabilities.push_back(outcomes.probability(i));
                observations.push_back(outcomes.observation(i));
            }
            action_ends.push_back(keys.size());
        }
    }

    void intern(Posteriors& all) const {
        for (const BeliefSet::Key key : keys) all.beliefs.prefetch(key);
        std::ranges::copy(observations, std::back_inserter(all.branches->observations));
        std::size_t i = 0;
        for (const std::size_t end : action_ends) {
            for (; i < end; ++i) {
                const auto [id, is_new] = all.beliefs.insert(posteriors[i], keys[i]);
                all.branches->chances.push_back(id, probabilities[i]);
                if (is_new) all.observations.push_back(observations[i]);
            }
            all.branches->chances.end_row();
        }
    }
};

}  // namespace

std::optional<Posteriors> Posteriors::build(const OneStepBeliefs& members, const Stage& stage) {
    constexpr Index batch_size = 64;
    const Pomdp& model = stage.model();
    Budget& budget = stage.budget();
    PerThread<BeliefUpdater> updaters([&] { return BeliefUpdater(model); });
    Posteriors all;
    // Room that is not touched costs nothing, and saves moving the largest arrays as they grow.
    const std::size_t rows = std::size_t{members.size()} * model.action_count();
    const std::size_t entries =
        rows * std::min<std::size_t>(model.observation_count(), 2 * model.row_shapes().widest_emission);
    if (budget.could_spare(entries * (2 * sizeof(Index) + sizeof(double)))) {
        all.branches->chances.reserve(rows, entries);
        all.branches->observations.reserve(entries);
    }
    std::vector<MemberOutcomes> ready;
    std::vector<MemberOutcomes> next;
    // One thread interns a batch while the others compute the next.
    for (Index first = 0; first < members.size() || !ready.empty(); first += batch_size) {
        next.resize(first < members.size() ? std::min(batch_size, members.size() - first) : 0);
        const auto compute = [&](std::size_t begin, std::size_t end) {
            for (auto i = static_cast<Index>(begin); i < end && !budget.exhausted(); ++i) {
                next[i].compute(members[first + i], model.action_count(), updaters.local());
            }
        };
        side_by_side(
            [&] { std::ranges::for_each(ready, [&](const MemberOutcomes& one) { one.intern(all); }); },
            [&] { parallel_ranges(next.size(), 4, compute); });
        // A growing array is briefly held twice.
        if (budget.exhausted() || !budget.has_room_for(2 * all.branches->chances.byte_count()))
            return std::nullopt;
        std::swap(ready, next);
        stage.report("posteriors", std::min(1.0, static_cast<double>(first) / members.size()));
    }
    return all;
}

}  // namespace boundscope
