#include "core/inspect/horizons.hpp"

#include <algorithm>
#include <cmath>

#include "core/inspect/sections.hpp"
#include "core/model/margin.hpp"

namespace boundscope {

std::vector<Index> horizon_samples(Index horizon) {
    // About one for every four pixels of a chart. Values bend most in the first steps.
    constexpr unsigned levels = 7;
    constexpr Index first_steps = 32;
    std::vector<Index> samples;
    const auto add = [&samples](Index steps) {
        if (std::ranges::count(samples, steps) == 0) samples.push_back(steps);
    };
    for (const double share : line_samples(levels))
        add(1 + static_cast<Index>(std::lround(share * (horizon - 1))));
    for (Index steps = 1; steps <= std::min(horizon, first_steps); ++steps) add(steps);
    return samples;
}

double bound_at_start(const Pomdp& model, const Bound& bound, Index steps) {
    const Margin margin(model, model.start().size());
    const BoundPtr layer = bound.at_steps(steps);
    double total = 0.0;
    for (const auto& [weight, belief] : model.start()) total += weight * margin.above(layer->value(belief));
    return total;
}

double policy_at_start(const Pomdp& model, const Policy& policy, Index steps) {
    const Margin margin(model, model.start().size());
    double total = 0.0;
    for (const auto& [weight, belief] : model.start())
        total += weight * margin.below(policy.at_steps(steps).choose(belief).value);
    return total;
}

}  // namespace boundscope
