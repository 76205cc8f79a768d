#include "core/solvers/controller.hpp"

#include <algorithm>

#include "core/prover/settle.hpp"
#include "core/solvers/tuning.hpp"

namespace boundscope {
namespace {

bool cannot_be_left(const Pomdp& model, Index state) {
    for (Index action = 0; action < model.action_count(); ++action) {
        const SparseView row = model.transition(state, action);
        if (row.size() > 1 || row.indices[0] != state) return false;
    }
    return true;
}

class ControllerSweeps {
public:
    ControllerSweeps(PlanController& controller, PointBackup& backup, Budget& budget)
        : controller_(controller),
          plans_(controller.plans),
          blocks_(plans_.blocks()),
          order_(plans_.successors_first(controller.is_node)),
          backup_(backup),
          budget_(budget) {}

    /// False when the budget ends.
    bool sweep() {
        largest_rise_ = 0.0;
        falls_.assign(is_safe_ ? 0 : blocks_.model().state_count(), 0.0);
        for (const Index id : order_) {
            if (id % 16 == 0 && budget_.exhausted()) return false;
            backup_.evaluate(plans_, plans_[id], values_);
            std::vector<double>& old = *plans_.edit(id).values;
            if (is_safe_) {
                const simd::Changes changes =
                    simd::changes_between(old.data(), values_.data(), old.size(), noise);
                largest_rise_ = std::max(largest_rise_, changes.largest);
                std::ranges::transform(old, values_, values_.begin(), std::ranges::max);
            } else {
                double* falls = falls_.data() + blocks_.block(plans_[id].block).first;
                for (std::size_t i = 0; i < old.size(); ++i)
                    falls[i] = std::max(falls[i], old[i] - values_[i] - noise * std::abs(values_[i]));
            }
            old.swap(values_);
        }
        return true;
    }

    void make_safe() {
        const std::vector<double> amounts = safe_lowerings(blocks_, falls_);
        for (const Index id : order_) {
            const double* amount = amounts.data() + blocks_.block(plans_[id].block).first;
            for (double& value : *plans_.edit(id).values)
                value = std::max(value - *amount++, blocks_.floor(0));
        }
        is_safe_ = true;
    }

    void rise(double tolerance, std::size_t most_sweeps) {
        RiseWatch watch(controller_.value(), tolerance);
        for (std::size_t count = 0; count < most_sweeps && sweep(); ++count) {
            // That is what all further sweeps together could add to an entry.
            if (largest_rise_ * blocks_.objective().later_steps() <= tolerance) return;
            if (watch.has_settled_at(controller_.value())) return;
        }
    }

private:
    /// A fall in the last digits is within what the margin has to spare.
    static constexpr double noise = 8 * unit_roundoff;

    const PlanController& controller_;
    PlanSet& plans_;
    const BlockModel& blocks_;
    std::vector<Index> order_;
    PointBackup& backup_;
    Budget& budget_;
    std::vector<double> values_;
    /// By state, in the last sweep.
    std::vector<double> falls_;
    double largest_rise_ = 0.0;
    bool is_safe_ = false;
};

}  // namespace

void PlanController::start_at_best(PointBackup& backup) {
    plans.activate_only(is_node);
    starts = best_at_starts(plans, backup);
}

std::vector<Index> best_at_starts(const PlanSet& plans, PointBackup& backup) {
    std::vector<Index> best;
    for (const StartBelief& start : plans.blocks().model().start())
        best.push_back(
            backup.match({plans, plans.blocks().objective().steps_at_start()}, start.belief, {}, 0, {}).plan);
    return best;
}

PlanController controller_of(const PlanSet& plans, std::vector<bool> is_node, std::vector<Index> starts) {
    for (const Index id : starts) is_node[id] = true;
    is_node = plans.with_successors(std::move(is_node));
    return {plans.detached(is_node), is_node, std::move(starts)};
}

std::vector<double> safe_lowerings(const BlockModel& blocks, std::span<const double> falls) {
    const auto lowering_for = [&](double fall) {
        return blocks.margin().later_steps_above(fall, blocks.objective());
    };
    std::vector<double> amounts(falls.size(), lowering_for(std::ranges::max(falls)));
    for (Index state = 0; state < falls.size(); ++state) {
        if (cannot_be_left(blocks.model(), state)) amounts[state] = lowering_for(falls[state]);
    }
    return amounts;
}

/// If the rises keep shrinking as they just did, rise^2 / (last_rise - rise) is still to come.
bool RiseWatch::has_settled_at(double value) {
    const double rise = value - std::exchange(value_, value);
    const double shrinking = std::exchange(last_rise_, rise) - rise;
    return rise > 0.0 && rise <= tolerance_ && rise * rise < tolerance_ * shrinking;
}

bool certify_by_sweeps(PlanController& controller, double tolerance, std::size_t most_sweeps,
                       PointBackup& backup, Budget& budget) {
    ControllerSweeps sweeps(controller, backup, budget);
    if (!sweeps.sweep() || !sweeps.sweep()) return false;
    sweeps.make_safe();
    sweeps.rise(tolerance, most_sweeps);
    return true;
}

bool certify_close_estimates(PlanController& controller, double tolerance, PointBackup& backup,
                             Budget& budget) {
    const double estimate = controller.value();
    ControllerSweeps sweeps(controller, backup, budget);
    if (!sweeps.sweep()) return false;
    sweeps.make_safe();
    if (controller.value() < estimate - tolerance)
        sweeps.rise(tolerance, shared_tuning.most_controller_sweeps);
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
