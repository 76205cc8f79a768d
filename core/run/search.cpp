#include "core/run/search.hpp"

#include <new>

#include "core/model/precision.hpp"
#include "core/simd/tiles.hpp"

namespace boundscope {

Search::Search(const RunSpec& spec, const BoundOutcome& start, Recorder& recorder)
    : info_(info_of(*spec.solver)),
      start_(start),
      recorder_(recorder),
      safest_(start.bound->model(), start.bound->objective()) {}

Search::~Search() = default;

double Search::lower() const {
    return solver_ ? std::max(solver_->lower(), safest_.value()) : safest_.value();
}

double Search::upper() const {
    return solver_ ? std::min(solver_->upper(), start_.value) : start_.value;
}

void Search::record() {
    recorder_.record(info_.name, std::nullopt, lower(), upper());
}

void Search::create_solver(const RunSpec& spec, std::size_t room, Budget& budget) {
    blocks_ = BlockModel::build(*start_.bound, budget);
    if (!blocks_ || !blocks_->margin().suits(blocks_->objective())) return;
    const std::size_t states = blocks_->model().state_count();
    const std::size_t table_bytes = QTable::bytes_for(states, blocks_->model().action_count());
    const Index layers = blocks_->objective().layer_count();
    if (!budget.has_room_for(layers * (10 * table_bytes + 2 * states * simd::tile_lanes * sizeof(float))))
        return;

    SolverSetup setup{blocks_.get(), &start_, spec.init_points == InitPoints::All, spec.lp, spec.seed};
    // The points are held twice, and an entry is a state and its probability.
    setup.most_result_entries =
        std::min(setup.most_result_entries,
                 static_cast<std::size_t>(shared_tuning.result_share_of_memory * static_cast<double>(room)) /
                     (2 * (sizeof(Index) + sizeof(double))));
    for (Index steps = 0; setup.uses_all_points && steps + 1 < layers; ++steps) {
        if (budget.exhausted()) return;
        setup.start_layers.push_back(start_.bound->layer(steps));
    }
    pacing_.emplace(setup);
    solver_ = info_.make(setup, budget);
}

StopReason Search::advance(const RunSpec& spec, Budget& budget, const std::function<void()>& after_step) {
    if (has_failed_) return StopReason::MemoryLimit;
    try {
        MemoryWatch memory(budget);
        if (!solver_) create_solver(spec, memory.room(), budget);
        if (solver_) return iterate(spec, memory, budget, after_step);
    } catch (const std::bad_alloc&) {
        // What was proven stays true, but a structure may be half updated, so the solver takes no more steps.
        has_failed_ = true;
        budget.exhaust(StopReason::MemoryLimit);
    }
    record();
    return budget.exhausted() ? budget.reason() : StopReason::PrecisionLimit;
}

StopReason Search::iterate(const RunSpec& spec, MemoryWatch& memory, Budget& budget,
                           const std::function<void()>& after_step) {
    const GapGoal goal{*spec.precision, spec.absolute};
    solver_->keep_free(memory.kept_free());
    for (std::uint64_t steps = 0;; ++steps) {
        record();
        if (goal.is_met(lower(), upper())) return StopReason::Converged;
        if (pacing_->is_at_limit()) {
            const bool is_zero = !goal.absolute && is_zero_within_rounding(lower(), upper(), goal.precision);
            return is_zero ? StopReason::Converged : StopReason::PrecisionLimit;
        }
        if (!budget.exhausted()) after_step();
        memory.after_step(*solver_, budget);
        if (budget.exhausted()) return budget.reason();
        if (steps == spec.limits.max_iterations) return StopReason::IterationLimit;

        solver_->step(goal, budget, [this] { record(); });
        if (!goal.is_met(lower(), upper())) pacing_->after_step(*solver_, upper(), budget);
        ++steps_;
        recorder_.count_iteration();
    }
}

void Search::fill(RunResult& result) {
    result.policy = solver_ && solver_->lower() >= lower() ? solver_->policy() : safest_.policy();
    if (!solver_ || has_failed_) return;
    const auto known = std::make_shared<const ValuedPoints>(solver_->points());
    result.bound = std::make_shared<PointBound>(start_.bound, known);
    result.points = known->points;
}

void Search::write_proofs(proof::Certificate& certificate) {
    certificate.above = upper() < start_.value ? solver_->upper_proof() : start_.proof();
    certificate.below = solver_ && solver_->lower() >= lower() ? solver_->lower_proof() : safest_.proof();
}

}  // namespace boundscope
