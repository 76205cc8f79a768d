#include "tests/support/random_model.hpp"

#include <array>

namespace boundscope::test {

Belief random_belief(std::mt19937_64& random, Index size, double density) {
    std::uniform_real_distribution<double> uniform(0.0, 1.0);
    const auto certain = static_cast<Index>(random() % size);
    Belief belief;
    for (Index i = 0; i < size; ++i) {
        if (i != certain && uniform(random) >= density) continue;
        const double draw = uniform(random);
        belief.push_back(i, 0.01 + draw * draw * draw);
    }
    const double total = belief.view().sum();
    for (double& probability : belief.values) probability /= total;
    return belief;
}

ModelPtr random_model(std::uint64_t seed, const RandomModelShape& shape) {
    std::mt19937_64 random(seed);
    std::uniform_real_distribution<double> reward(-5.0, 5.0);
    PomdpParts parts;
    parts.states = Names(shape.states);
    parts.actions = Names(shape.actions);
    parts.observations = Names(shape.observations);
    parts.discount = shape.discount;
    parts.values = shape.values;
    for (Index row = 0; row < shape.states * shape.actions; ++row) {
        parts.transitions.append_row(random_belief(random, shape.states, shape.density));
        parts.emissions.append_row(random_belief(random, shape.observations, shape.density));
        parts.rewards.push_back(reward(random));
    }
    for (const double weight : random_belief(random, shape.start_beliefs, 1.0).values) {
        parts.start.push_back({weight, random_belief(random, shape.states, 0.9)});
    }
    return std::make_shared<const Pomdp>(std::move(parts));
}

ModelPtr extreme_model(std::uint64_t seed) {
    constexpr std::array discounts{0.0, 0.5, 0.95, 0.9999, 1 - 1e-9};
    constexpr std::array units{1.0, 1e-40, 1e40};
    constexpr Index states = 4;
    PomdpParts parts = random_model(seed, {.states = states,
                                           .actions = 3,
                                           .discount = discounts.at(seed % discounts.size()),
                                           .density = 0.4})
                           ->parts();
    SparseRows transitions;
    for (std::size_t row = 0; row < parts.transitions.row_count(); ++row) {
        const bool has_ended = row % states == 0 && seed % 2 == 0;
        transitions.append_row(
            has_ended ? Belief::unit(0)
                      : mix(parts.transitions[row], Belief::unit(1), seed % 3 == 0 ? 1e-14 : 0.0));
    }
    parts.transitions = transitions;
    if (seed % 4 < 2) parts.rewards[seed % parts.rewards.size()] = -1e12;
    for (double& reward : parts.rewards) reward *= units.at(seed / 2 % units.size());
    return std::make_shared<const Pomdp>(std::move(parts));
}

}  // namespace boundscope::test
