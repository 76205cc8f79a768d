#include "core/decisions/greedy_policy.hpp"

#include <algorithm>
#include <cmath>

#include "core/bounds/table_bound.hpp"

namespace boundscope {
namespace {

/// Policy files have no infinities, and these only rank.
constexpr double stand_in_for_infinity = 1e30;

Policy greedy_layer(const Pomdp& model, const Bound& bound) {
    const auto* tables = dynamic_cast<const TableBound*>(&bound);
    std::vector<std::vector<double>> values(model.action_count());
    for (Index state = 0; state < model.state_count(); ++state) {
        const std::vector<double> row =
            tables != nullptr ? std::vector(tables->table()[state].begin(), tables->table()[state].end())
                              : bound.action_values(Belief::unit(state));
        for (Index action = 0; action < model.action_count(); ++action)
            values[action].push_back(
                std::isinf(row[action]) ? std::copysign(stand_in_for_infinity, row[action]) : row[action]);
    }
    VectorGroup group{uniform_belief(model.state_count()).indices, {}};
    for (Index action = 0; action < model.action_count(); ++action)
        group.vectors.push_back(
            {action, std::make_shared<const std::vector<double>>(std::move(values[action]))});
    // Its one group has all states, so the floor is never used.
    return Policy(model.state_count(), 0.0, {std::move(group)}).without_guarantee();
}

}  // namespace

bool has_greedy_policy(BoundKind kind) {
    return kind == BoundKind::Qmdp || kind == BoundKind::Fib;
}

PolicyPtr greedy_policy(const Pomdp& model, const Objective& objective, const BoundPtr& bound) {
    if (!objective.is_finite()) return std::make_shared<const Policy>(greedy_layer(model, *bound));
    std::vector<Policy> layers;
    for (Index steps = 1; steps <= *objective.horizon(); ++steps)
        layers.push_back(greedy_layer(model, *bound->at_steps(steps)));
    return std::make_shared<const Policy>(Policy::by_steps(std::move(layers)));
}

}  // namespace boundscope
