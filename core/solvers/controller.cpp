#include "core/solvers/controller.hpp"

#include <algorithm>

namespace boundscope {
namespace {

class ControllerSweeps {
public:
    ControllerSweeps(PlanSet& plans, const std::vector<bool>& is_marked, Planner& planner, Budget& budget)
        : plans_(plans), order_(plans.successors_first(is_marked)), planner_(planner), budget_(budget) {}

    /// False when the budget ends.
    bool sweep() {
        largest_fall_ = largest_rise_ = 0.0;
        for (const Index id : order_) {
            if (id % 16 == 0 && budget_.exhausted()) return false;
            planner_.evaluate(plans_, plans_[id], values_);
            std::vector<double>& old = *plans_.edit(id).values;
            const simd::Changes changes = simd::changes_between(old.data(), values_.data(), old.size());
            largest_fall_ = std::max(largest_fall_, -changes.least);
            largest_rise_ = std::max(largest_rise_, changes.largest);
            old.swap(values_);
        }
        return true;
    }

    /// What all further sweeps together could add to an entry.
    double possible_rise() const { return largest_rise_ * horizon(); }

    void make_safe() {
        const double amount = largest_fall_ * horizon();
        const double floor = plans_.blocks().floor();
        for (const Index id : order_) {
            for (double& value : *plans_.edit(id).values) value = std::max(value - amount, floor);
        }
    }

private:
    double horizon() const { return plans_.blocks().discount() / (1.0 - plans_.blocks().discount()); }

    PlanSet& plans_;
    std::vector<Index> order_;
    Planner& planner_;
    Budget& budget_;
    std::vector<double> values_;
    double largest_fall_ = 0.0;
    double largest_rise_ = 0.0;
};

}  // namespace

std::optional<CertifiedPolicy> certify_controller(PlanSet& plans, const std::vector<bool>& is_marked,
                                                  std::span<const Index> start_plans, double tolerance,
                                                  Planner& planner, Budget& budget) {
    const BlockModel& blocks = plans.blocks();
    const auto start_value = [&] {
        double total = 0.0;
        for (std::size_t i = 0; i < start_plans.size(); ++i) {
            total += blocks.model().start()[i].weight *
                     plans.value_at(start_plans[i], blocks.model().start()[i].belief);
        }
        return total;
    };
    tolerance = std::max(tolerance, 1e-14 * blocks.magnitude() / (1.0 - blocks.discount()));
    ControllerSweeps sweeps(plans, is_marked, planner, budget);
    if (!sweeps.sweep() || !sweeps.sweep()) return std::nullopt;
    sweeps.make_safe();
    double value = start_value();
    for (double last_rise = 0.0;;) {
        if (!sweeps.sweep()) return std::nullopt;
        const double rise = start_value() - value;
        value += rise;
        // If the rises keep shrinking as they just did, rise^2 / (last_rise - rise) is still to come.
        const bool has_settled =
            rise > 0.0 && rise <= tolerance && rise * rise < tolerance * (last_rise - rise);
        if (has_settled || sweeps.possible_rise() <= tolerance) break;
        last_rise = rise;
    }
    sweeps.make_safe();
    PolicyPtr policy = plans.policy(is_marked);
    return CertifiedPolicy{policy, start_value_of(*policy, blocks)};
}

double start_value_of(const Policy& policy, const BlockModel& blocks) {
    double total = 0.0;
    for (const auto& [weight, belief] : blocks.model().start())
        total += weight * policy.choose(blocks.to_original(belief)).value;
    return total;
}

}  // namespace boundscope
