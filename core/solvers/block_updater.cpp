#include "core/solvers/block_updater.hpp"

#include <algorithm>
#include <numeric>

namespace boundscope {

BlockUpdater::BlockUpdater(const BlockModel& blocks)
    : blocks_(&blocks), by_entries_(blocks.model()), next_masses_(blocks.model().state_count(), 0.0) {}

BeliefView BlockUpdater::predict(BeliefView belief, Index action) {
    const Pomdp& model = blocks_->model();
    double* next_masses = next_masses_.data();
    Index first = no_index;
    Index last = 0;
    std::size_t entries = 0;
    for (std::size_t i = 0; i < belief.size(); ++i) {
        const SparseView row = model.transition(belief.indices[i], action);
        first = std::min(first, row.indices.front());
        last = std::max(last, row.indices.back());
        entries += row.size();
        for (std::size_t j = 0; j < row.size(); ++j)
            next_masses[row.indices[j]] += belief.values[i] * row.values[j];
    }
    work_ += 3 * belief.size() + entries;

    if (predicted_.size() <= entries) {
        predicted_.indices.resize(entries + 1);
        predicted_.values.resize(entries + 1);
    }
    Index* states = predicted_.indices.data();
    std::size_t count = 0;
    // Scanning a short range beats sorting.
    if (last - first < 12 * entries) {
        for (Index state = first; state <= last; ++state) {
            states[count] = state;
            count += next_masses[state] != 0.0 ? 1 : 0;
        }
    } else {
        for (const Index state : belief.indices) {
            for (const Index next : model.transition(state, action).indices) states[count++] = next;
        }
        if (!std::is_sorted(states, states + count)) std::sort(states, states + count);
        count = static_cast<std::size_t>(std::unique(states, states + count) - states);
    }
    for (std::size_t i = 0; i < count; ++i) predicted_.values[i] = next_masses[states[i]];
    return {{states, count}, {predicted_.values.data(), count}};
}

void BlockUpdater::forget(BeliefView predicted) {
    for (const Index state : predicted.indices) next_masses_[state] = 0.0;
}

void BlockUpdater::make_room(std::size_t entries) {
    states_.resize(std::max(states_.size(), entries + 1));
    masses_.resize(states_.size());
}

std::size_t BlockUpdater::condition(BeliefView predicted, const Branch& branch, std::size_t first) {
    const SparseView likelihoods = blocks_->likelihoods(branch);
    Index* states = states_.data() + first;
    double* masses = masses_.data() + first;
    std::size_t count = 0;
    const auto offer = [&](Index state, double mass) {
        states[count] = state;
        masses[count] = mass;
        count += mass >= negligible_mass ? 1 : 0;
    };
    if (branch.is_long) {
        const Block block = blocks_->block(branch.block);
        for (std::size_t i = 0; i < predicted.size(); ++i) {
            const Index place = predicted.indices[i] - block.first;
            if (place < block.size)
                offer(predicted.indices[i], predicted.values[i] * likelihoods.values[place]);
        }
    } else {
        for (std::size_t i = 0; i < likelihoods.size(); ++i)
            offer(likelihoods.indices[i], next_masses_[likelihoods.indices[i]] * likelihoods.values[i]);
    }
    if (count == 0) return 0;
    const double probability = std::reduce(masses, masses + count);
    const double inverse = 1.0 / probability;
    for (std::size_t i = 0; i < count; ++i) masses[i] *= inverse;
    outcomes_.outcomes_.push_back({branch.observation, probability, {{states, count}, {masses, count}}});
    return count;
}

const BlockOutcomes& BlockUpdater::outcomes(BeliefView belief, Index action) {
    const std::span<const Branch> branches = blocks_->branches(blocks_->block_of(belief), action);
    const RowShapes& shapes = blocks_->model().row_shapes();
    outcomes_.outcomes_.clear();
    const std::size_t affordable = 64 + 8 * belief.size() * shapes.widest_emission;
    const BeliefView predicted = branches.size() <= affordable ? predict(belief, action) : BeliefView();
    std::size_t steps = 0;
    for (std::size_t i = 0; !predicted.empty() && i < branches.size(); ++i)
        steps += branches[i].is_long ? predicted.size() : blocks_->likelihoods(branches[i]).size();

    if (!predicted.empty() && steps <= 64 + 6 * predicted.size() * shapes.widest_emission) {
        make_room(steps);
        std::size_t first = 0;
        for (const Branch& branch : branches) first += condition(predicted, branch, first);
        work_ += 40 + 10 * branches.size() + 2 * steps;
    } else {
        const Outcomes& found = by_entries_.outcomes(belief, action);
        for (std::size_t i = 0; i < found.size(); ++i) {
            outcomes_.outcomes_.push_back({found.observation(i), found.probability(i), found.posterior(i)});
            work_ += 30 + 10 * found.posterior(i).size();
        }
    }
    forget(predicted);
    return outcomes_;
}

Belief BlockUpdater::after(BeliefView belief, Index action, Index observation) {
    const std::span<const Branch> branches = blocks_->branches(blocks_->block_of(belief), action);
    const auto branch = std::ranges::lower_bound(branches, observation, {}, &Branch::observation);
    if (branch == branches.end() || branch->observation != observation) return {};
    const BeliefView predicted = predict(belief, action);
    outcomes_.outcomes_.clear();
    make_room(predicted.size());
    const bool can_happen = condition(predicted, *branch, 0) > 0;
    forget(predicted);
    return can_happen ? Belief::copy_of(outcomes_.posterior(0)) : Belief();
}

}  // namespace boundscope
