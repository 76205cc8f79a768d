#include "core/solvers/refine/proven_controller.hpp"

namespace boundscope::refine {

ProvenController::ProvenController(const PlanSet& blind, PointBackup backup)
    : best_(controller_of(blind, blind.best_blind(), best_at_starts(blind, backup))),
      is_searched_(best_.is_node),
      value_(best_.value()) {}

bool ProvenController::take_if_better(PlanController controller, std::vector<bool> searched) {
    if (controller.value() <= value_) return false;
    // The policy needs no more than the start leads to, and a blind plan for every block.
    std::vector<bool> is_used = controller.plans.best_blind();
    for (const Index id : controller.starts) is_used[id] = true;
    controller.is_node = controller.plans.with_successors(std::move(is_used));
    if (searched.empty()) searched = controller.is_node;
    best_ = std::move(controller);
    is_searched_ = std::move(searched);
    value_ = best_.value();
    return true;
}

proof::Controller ProvenController::proof() const {
    return best_.plans.as_proof(best_.plans.reached_from(best_.starts), best_.starts);
}

const PlanSet& ProvenController::certified_plans() {
    best_.plans.activate_only(is_searched_);
    return best_.plans;
}

}  // namespace boundscope::refine
