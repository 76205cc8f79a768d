#pragma once

#include <cstdint>
#include <random>

#include "core/model/pomdp.hpp"

namespace boundscope::test {

struct RandomModelShape {
    Index states = 3;
    Index actions = 2;
    Index observations = 2;
    double discount = 0.6;
    /// The chance that an entry of a row is not 0.
    double density = 0.7;
    Index start_beliefs = 1;
    ValueKind values = ValueKind::Reward;
};

Belief random_belief(std::mt19937_64& random, Index size, double density = 0.7);
ModelPtr random_model(std::uint64_t seed, const RandomModelShape& shape = {});
/// With penalties, chances of 1e-14, states that end the game, any unit of reward, and discounts up to 1 -
/// 1e-9.
ModelPtr extreme_model(std::uint64_t seed);

}  // namespace boundscope::test
