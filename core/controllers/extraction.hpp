#pragma once

#include <map>
#include <random>

#include "core/controllers/draft.hpp"
#include "core/support/budget.hpp"

namespace boundscope::controllers {

/// How a policy uses its vectors, from some simulated episodes.
class PolicyUse {
public:
    /// The arguments must outlive it.
    PolicyUse(const Pomdp& model, const Objective& objective, const Policy& policy, std::uint64_t seed,
              Budget& budget);

    /// A node for each of the vectors that are used most. From the average belief at which it is used, each
    /// link leads where the policy would go, or else to the best of the nodes. Where there is room, vectors
    /// that no episode met are added. Neither draft is estimated.
    Draft draft(Index most_nodes, Budget& budget) const;
    /// The same with vectors drawn far apart, and links to the nearest. Where beliefs never recur, the most
    /// used vectors are all from the first steps, and near ties in value link them into loops.
    Draft spread_draft(Index most_nodes, std::mt19937_64& random, Budget& budget) const;

    /// The steps to go, which are 0 for a policy without a horizon, and a vector for those.
    using Key = std::pair<Index, std::size_t>;

private:
    struct Use {
        Key key;
        Index action = 0;
        double mass = 0.0;
        Belief belief = {};
    };
    /// By key, the mass in each state.
    using Visits = std::map<Key, std::map<Index, double>>;
    struct Walker;
    class Linker;

    void take_step(std::vector<Walker>& walkers, Index steps, double weight, std::mt19937_64& random,
                   Visits& visits) const;

    const Pomdp& model_;
    const Objective& objective_;
    const Policy& policy_;
    /// The most telling first.
    std::vector<Use> uses_;
};

}  // namespace boundscope::controllers
