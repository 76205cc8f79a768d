#include "core/solvers/controller.hpp"

#include <algorithm>

#include "core/prover/settle.hpp"

namespace boundscope {
namespace {

class ControllerSweeps {
public:
    ControllerSweeps(PlanController& controller, PointBackup& backup, Budget& budget)
        : plans_(controller.plans),
          blocks_(plans_.blocks()),
          order_(plans_.successors_first(controller.is_node)),
          backup_(backup),
          budget_(budget) {}

    /// False when the budget ends.
    bool sweep() {
        largest_fall_ = largest_rise_ = 0.0;
        for (const Index id : order_) {
            if (id % 16 == 0 && budget_.exhausted()) return false;
            backup_.evaluate(plans_, plans_[id], values_);
            std::vector<double>& old = *plans_.edit(id).values;
            // A fall in the last digits is within what the margin has to spare.
            const simd::Changes changes =
                simd::changes_between(old.data(), values_.data(), old.size(), 8 * unit_roundoff);
            largest_fall_ = std::max(largest_fall_, -changes.least);
            largest_rise_ = std::max(largest_rise_, changes.largest);
            if (is_safe_) std::ranges::transform(old, values_, values_.begin(), std::ranges::max);
            old.swap(values_);
        }
        return true;
    }

    /// What all further sweeps together could add to an entry.
    double possible_rise() const { return largest_rise_ * blocks_.objective().later_steps(); }

    void make_safe() {
        const double amount = blocks_.margin().later_steps_above(largest_fall_, blocks_.objective());
        for (const Index id : order_) {
            for (double& value : *plans_.edit(id).values) value = std::max(value - amount, blocks_.floor(0));
        }
        is_safe_ = true;
    }

private:
    PlanSet& plans_;
    const BlockModel& blocks_;
    std::vector<Index> order_;
    PointBackup& backup_;
    Budget& budget_;
    std::vector<double> values_;
    double largest_fall_ = 0.0;
    double largest_rise_ = 0.0;
    bool is_safe_ = false;
};

}  // namespace

void PlanController::start_at_best(PointBackup& backup) {
    plans.activate_only(is_node);
    starts.clear();
    for (const StartBelief& start : plans.blocks().model().start())
        starts.push_back(backup.match(plans, start.belief, {}, 0, {}).plan);
}

bool certify_by_sweeps(PlanController& controller, double tolerance, std::size_t most_sweeps,
                       PointBackup& backup, Budget& budget) {
    ControllerSweeps sweeps(controller, backup, budget);
    if (!sweeps.sweep() || !sweeps.sweep()) return false;
    sweeps.make_safe();
    double value = controller.value();
    double last_rise = 0.0;
    for (std::size_t count = 0; count < most_sweeps && sweeps.sweep(); ++count) {
        const double rise = controller.value() - value;
        value += rise;
        // If the rises keep shrinking as they just did, rise^2 / (last_rise - rise) is still to come.
        const bool has_settled =
            rise > 0.0 && rise <= tolerance && rise * rise < tolerance * (last_rise - rise);
        if (has_settled || sweeps.possible_rise() <= tolerance) break;
        last_rise = rise;
    }
    return true;
}

bool certify_by_settling(PlanController& controller, double& work, Budget& budget) {
    const BlockModel& blocks = controller.plans.blocks();
    proof::Controller proof = controller.plans.as_proof(controller.is_node, controller.starts);
    const prover::Settled settled = prover::settle_controller(proof::ExactModel(blocks.original_model()),
                                                              blocks.objective(), proof, budget);
    work += settled.work;
    auto node = proof.nodes.begin();
    for (Index id = 0; settled.value && id < controller.plans.size(); ++id) {
        if (controller.is_node[id]) *controller.plans.edit(id).values = *node++->values;
    }
    return settled.value.has_value();
}

}  // namespace boundscope
