#include "tests/support/random_model.hpp"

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

}  // namespace boundscope::test
