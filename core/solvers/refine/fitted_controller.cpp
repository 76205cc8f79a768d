#include "core/solvers/refine/fitted_controller.hpp"

#include "core/solvers/flow/flow_plans.hpp"
#include "core/solvers/refine/tuning.hpp"

namespace boundscope::refine {

std::unique_ptr<FittedController> FittedController::from(const FoundPlans& found, std::uint64_t seed,
                                                         Budget& budget) {
    std::unique_ptr<const flow::LineModel> model = flow::LineModel::build(found.plans.blocks(), budget);
    return model ? std::make_unique<FittedController>(std::move(model), found, seed, budget) : nullptr;
}

FittedController::FittedController(std::unique_ptr<const flow::LineModel> model, const FoundPlans& found,
                                   std::uint64_t seed, Budget& budget)
    : ProvenController(found.plans.only_blind(), PointBackup(model->blocks())),
      model_(std::move(model)),
      blind_(found.plans.only_blind()),
      backup_(model_->blocks()),
      seed_(seed),
      other_work_(2.0 * static_cast<double>(model_->byte_count())) {
    replace_fitter(found, budget);
}

void FittedController::replace_fitter(const FoundPlans& found, Budget& budget) {
    if (fitter_) other_work_ += fitter_->work();
    fitter_.emplace(*model_, found, seed_++, budget);
}

void FittedController::restart_from(const FoundPlans& found, Budget& budget) {
    if (fitter_->round_count() >= tuning.rounds_before_restart) replace_fitter(found, budget);
}

PlanSet FittedController::snapshot() const {
    PlanSet plans = blind_.shared_copy();
    flow::lend_heaviest_vectors(fitter_->graph(), plans);
    return plans;
}

void FittedController::improve(std::span<const QTable> unit_uppers, double gap, Budget& budget) {
    if (fitter_->graph().value() < certified_value() - tuning.loss_for_going_back * gap)
        restart_from({best().plans, best().starts, [](Index) { return BeliefView(); }}, budget);
    // A proof holds the vectors in doubles, beside those of the last.
    const bool could_be_proven = budget.could_spare(2 * sizeof(double) * fitter_->graph().entry_count());
    fitter_->improve(unit_uppers[0], may_grow_ && could_be_proven, budget);
}

void FittedController::certify(double tolerance, Budget& budget) {
    flow::FlowGraph& graph = fitter_->graph();
    if (!budget.could_spare(sizeof(double) * graph.entry_count())) return;
    flow::approach_from_below(graph, tolerance, budget);
    if (budget.exhausted() || graph.value() <= certified_value()) return;
    auto [controller, is_heavy] = flow::export_controller(graph, blind_);
    other_work_ += 4.0 * static_cast<double>(graph.entry_count());
    if (certify_close_estimates(controller, tolerance, backup_, budget))
        take_if_better(std::move(controller), std::move(is_heavy));
}

double FittedController::take_work() {
    const double work = other_work_ + fitter_->work() + backup_.work();
    return 20'000 + work - std::exchange(taken_work_, work);
}

}  // namespace boundscope::refine
