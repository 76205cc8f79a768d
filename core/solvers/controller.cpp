#include "core/solvers/controller.hpp"

#include <algorithm>

namespace boundscope {
namespace {

/// Returns the largest fall of an entry; nothing when the budget ends.
std::optional<double> sweep_controller(PlanSet& plans, std::span<const Index> order, Planner& planner,
                                       Budget& budget) {
    std::vector<double> values;
    double largest_fall = 0.0;
    for (const Index id : order) {
        if (id % 16 == 0 && budget.exhausted()) return std::nullopt;
        planner.evaluate(plans, plans[id], values);
        std::vector<double>& old = *plans.edit(id).values;
        for (std::size_t i = 0; i < old.size(); ++i)
            largest_fall = std::max(largest_fall, old[i] - values[i]);
        std::ranges::copy(values, old.begin());
    }
    return largest_fall;
}

}  // namespace

PolicyPtr lowered(const Policy& policy, double amount) {
    std::vector<VectorGroup> groups = policy.groups();
    for (VectorGroup& group : groups) {
        for (AlphaVector& vector : group.vectors) {
            std::vector<double> values = *vector.values;
            for (double& value : values) value = std::max(value - amount, policy.floor());
            vector.values = std::make_shared<const std::vector<double>>(std::move(values));
        }
    }
    return std::make_shared<const Policy>(policy.state_count(), policy.floor(), std::move(groups));
}

std::optional<CertifiedPolicy> certify_controller(PlanSet& plans, const std::vector<bool>& is_marked,
                                                  double tolerance, Planner& planner, Budget& budget) {
    const BlockModel& blocks = plans.blocks();
    const double horizon = blocks.discount() / (1.0 - blocks.discount());
    const double rounding = 1e-14 * blocks.magnitude();
    const std::vector<Index> order = plans.successors_first(is_marked);
    for (;;) {
        const std::optional<double> fall = sweep_controller(plans, order, planner, budget);
        if (!fall) return std::nullopt;
        if (*fall * horizon > tolerance && *fall > rounding) continue;
        PolicyPtr policy = lowered(*plans.policy(is_marked), *fall * horizon);
        const double value = start_value_of(*policy, blocks);
        return CertifiedPolicy{std::move(policy), value};
    }
}

double start_value_of(const Policy& policy, const BlockModel& blocks) {
    double total = 0.0;
    for (const auto& [weight, belief] : blocks.model().start())
        total += weight * policy.choose(blocks.to_original(belief)).value;
    return total;
}

}  // namespace boundscope
