#include "core/bounds/bound.hpp"

#include <algorithm>

#include "core/model/margin.hpp"

namespace boundscope {

double Bound::value(BeliefView belief) const {
    return std::ranges::max(action_values(belief));
}

std::vector<double> start_values_by_steps(const Pomdp& model, const Bound& bound, const Objective& objective,
                                          const std::stop_token& stop) {
    const Margin margin(model, model.start().size());
    std::vector<double> values;
    for (Index steps = 1; steps <= objective.steps_at_start() && !stop.stop_requested(); ++steps) {
        const BoundPtr shorter = bound.at_steps(steps);
        double& total = values.emplace_back(0.0);
        for (const auto& [weight, belief] : model.start())
            total += weight * margin.above(shorter->value(belief));
    }
    return values;
}

}  // namespace boundscope
