#include "core/solvers/refine/controllers.hpp"

#include "core/solvers/refine/cyclic_controller.hpp"
#include "core/solvers/refine/layered_controller.hpp"
#include "core/solvers/refine/tuning.hpp"

namespace boundscope::refine {
namespace {

std::unique_ptr<LowerSide> make_first_side(PlanSet blind, std::uint64_t seed) {
    if (blind.blocks().objective().is_finite())
        return std::make_unique<LayeredController>(std::move(blind), seed);
    return std::make_unique<CyclicController>(std::move(blind), seed);
}

}  // namespace

Controllers::Controllers(PlanSet blind, std::uint64_t seed)
    : seed_(seed),
      may_fit_(!blind.blocks().needs_settling()),
      first_side_(make_first_side(std::move(blind), seed)),
      first_(*first_side_) {}

LowerSide& Controllers::leader() const {
    const bool is_fitted = fitted_side_ && fitted_side_->certified_value() > first_side_->certified_value();
    return is_fitted ? *fitted_side_ : *first_side_;
}

double Controllers::best_estimate() const {
    return std::max(leader().certified_value(), (fitted_leads() ? *fitted_ : first_).effort.value());
}

PlanSet Controllers::snapshot() const {
    return fitted_leads() ? fitted_side_->snapshot() : first_side_->snapshot();
}

bool Controllers::can_floats_tell(double gap) const {
    return gap > tuning.least_gap_for_fitting * std::abs(best_estimate());
}

/// The fitted one is tried for as long as the first has been. While it is small the first may catch up, so it
/// is no rival of that. Once it leads by its many nodes, the first only ticks over.
std::vector<Claim> Controllers::claims(double rival, double gap) {
    const double proven = std::max(leader().certified_value(), rival);
    const auto claim_of = [&](LowerWorker& worker, double best) {
        Claim claim = worker.effort.claim(worker.account, std::max(best, rival), gap);
        claim.promise += std::max(worker.effort.value() - proven, 0.0) / 2;
        return claim;
    };
    Claim first = claim_of(first_, first_.effort.value());
    if (!fitted_) return {first};
    if (!can_floats_tell(gap)) return {first, {&fitted_->account, 0.0, tuning.least_distant_share}};
    Claim fitted = claim_of(*fitted_, best_estimate());
    if (fitted_->account.work < first_.account.work) fitted.promise = std::max(fitted.promise, first.promise);
    if (fitted_leads() &&
        fitted_side_->node_count() >= std::max(tuning.nodes_for_winning, first_side_->node_count()))
        first = {&first_.account, 0.0, tuning.least_distant_share};
    return {first, fitted};
}

void Controllers::run(const LowerWorker::Task& task, Budget& budget) {
    if (fitted_)
        side_by_side([&] { fitted_->work(task, budget); }, [&] { first_.work(task, budget); });
    else
        first_.work(task, budget);
}

void Controllers::prove(double tolerance, Budget& budget) {
    first_.prove(tolerance, budget);
    if (fitted_) fitted_->prove(tolerance, budget);
}

void Controllers::record_efforts() {
    first_.record_effort();
    if (fitted_) fitted_->record_effort();
}

void Controllers::take_over(const TrialWorker& trials, double gap) {
    if (trials.lower() <= first_.effort.value() + tuning.lead_for_adoption * gap) return;
    first_side_->adopt(trials.solver()->found_plans());
    first_.record_gift();
}

void Controllers::lend_to(TrialWorker& trials, double gap) const {
    if (first_side_->certified_value() <= trials.lower() + tuning.lead_for_lending * gap) return;
    if (const std::optional<FoundPlans> proven = first_side_->proven_plans()) trials.adopt(*proven);
}

void Controllers::hand_over(double gap, Budget& budget) {
    if (budget.exhausted() || !can_floats_tell(gap)) return;
    if (fitted_ &&
        first_side_->certified_value() > fitted_->effort.value() + tuning.lead_for_adoption * gap) {
        fitted_side_->restart_from(*first_side_->found_plans(), budget);
        fitted_->record_gift();
    }
    if (!may_fit_ || first_side_->node_count() < tuning.nodes_before_fitting ||
        first_.account.work < tuning.work_before_fitting)
        return;
    if (const std::optional<FoundPlans> found = first_side_->found_plans())
        fitted_side_ = FittedController::from(*found, seed_ + 1, budget);
    if (fitted_side_) fitted_.emplace(*fitted_side_);
    may_fit_ = !fitted_ && budget.exhausted();
}

void Controllers::make_room(double rival) {
    may_fit_ = false;
    if (!fitted_ || fitted_side_->estimate() > std::max(first_side_->certified_value(), rival)) return;
    dropped_work_ = fitted_->account.work;
    fitted_.reset();
    fitted_side_.reset();
}

}  // namespace boundscope::refine
