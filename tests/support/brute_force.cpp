#include "tests/support/brute_force.hpp"

#include <algorithm>
#include <cmath>

namespace boundscope::test {
namespace {

/// `masses` need not be normalised, since the value is linear in their scale.
double finite_horizon_value(const Pomdp& model, const std::vector<double>& masses, int horizon) {
    const Index states = model.state_count();
    double best = -1e300;
    for (Index action = 0; action < model.action_count(); ++action) {
        double value = 0.0;
        std::vector<double> reached(states, 0.0);
        for (Index state = 0; state < states; ++state) {
            value += masses[state] * model.reward(state, action);
            for (Index next = 0; next < states && horizon > 1; ++next)
                reached[next] += masses[state] * model.transition(state, action).at(next);
        }
        for (Index observation = 0; observation < model.observation_count() && horizon > 1; ++observation) {
            std::vector<double> seen = reached;
            for (Index next = 0; next < states; ++next)
                seen[next] *= model.emission(action, next).at(observation);
            if (std::ranges::max(seen) > 0.0)
                value += *model.discount() * finite_horizon_value(model, seen, horizon - 1);
        }
        best = std::max(best, value);
    }
    return best;
}

}  // namespace

ExactRange brute_force(const Pomdp& model, BeliefView belief, int horizon) {
    std::vector<double> masses(model.state_count());
    for (Index state = 0; state < masses.size(); ++state) masses[state] = belief.at(state);
    const double value = finite_horizon_value(model, masses, horizon);
    const double tail = std::pow(*model.discount(), horizon) / (1.0 - *model.discount());
    return {value + tail * model.min_reward() - 1e-10, value + tail * model.max_reward() + 1e-10};
}

ExactRange brute_force_at_start(const Pomdp& model, int horizon) {
    ExactRange total;
    for (const auto& [weight, belief] : model.start()) {
        const ExactRange part = brute_force(model, belief, horizon);
        total = {total.least + weight * part.least, total.most + weight * part.most};
    }
    return total;
}

}  // namespace boundscope::test
