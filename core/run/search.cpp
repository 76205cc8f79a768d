#include "core/run/search.hpp"

#include <new>
#include <numeric>

#include "core/model/precision.hpp"
#include "core/simd/tiles.hpp"

namespace boundscope {
namespace {

std::vector<Index> numbers_below(Index count) {
    std::vector<Index> all(count);
    std::iota(all.begin(), all.end(), Index{0});
    return all;
}

}  // namespace

Search::Search(const RunSpec& spec, const BoundOutcome& start, Recorder& recorder)
    : info_(info_of(*spec.solver)), start_(start), recorder_(recorder) {
    const Pomdp& model = start.bound->model();
    std::vector<double> worst(model.action_count(), model.max_reward());
    for (Index state = 0; state < model.state_count(); ++state) {
        for (Index action = 0; action < worst.size(); ++action)
            worst[action] = std::min(worst[action], model.reward(state, action));
    }
    safest_action_ = best_action(worst);
    safest_value_ = Margin(model, 1).forever_below(worst[safest_action_], start.bound->objective());
}

Search::~Search() = default;

double Search::lower() const {
    const double safest = start_.bound->margin().below(safest_value_);
    return solver_ ? std::max(solver_->lower(), safest) : safest;
}

double Search::upper() const {
    return solver_ ? std::min(solver_->upper(), start_.value) : start_.value;
}

void Search::record() {
    recorder_.record(info_.name, std::nullopt, lower(), upper());
}

void Search::create_solver(const RunSpec& spec, Budget& budget) {
    blocks_ = BlockModel::build(*start_.bound, budget);
    if (!blocks_ || !blocks_->margin().suits(blocks_->objective())) return;
    const std::size_t states = blocks_->model().state_count();
    const std::size_t table_bytes = QTable::bytes_for(states, blocks_->model().action_count());
    if (!budget.has_room_for(8 * table_bytes + states * simd::tile_lanes * sizeof(float))) return;

    const SolverSetup setup{blocks_.get(), &start_, spec.init_points == InitPoints::All, spec.lp, spec.seed};
    pacing_.emplace(setup);
    solver_ = info_.make(setup, budget);
}

StopReason Search::advance(const RunSpec& spec, Budget& budget, const std::function<void()>& after_step) {
    if (has_failed_) return StopReason::MemoryLimit;
    try {
        if (!solver_) create_solver(spec, budget);
        if (solver_) return iterate(spec, budget, after_step);
    } catch (const std::bad_alloc&) {
        // What was proven stays true, but a structure may be half updated, so the solver takes no more steps.
        has_failed_ = true;
        budget.exhaust(StopReason::MemoryLimit);
    }
    record();
    return budget.exhausted() ? budget.reason() : StopReason::PrecisionLimit;
}

StopReason Search::iterate(const RunSpec& spec, Budget& budget, const std::function<void()>& after_step) {
    const GapGoal goal{*spec.precision, spec.absolute};
    for (std::uint64_t steps = 0;; ++steps) {
        record();
        if (goal.is_met(lower(), upper())) return StopReason::Converged;
        if (pacing_->is_at_limit()) {
            const bool is_zero = !goal.absolute && is_zero_within_rounding(lower(), upper(), goal.precision);
            return is_zero ? StopReason::Converged : StopReason::PrecisionLimit;
        }
        if (!budget.exhausted()) after_step();
        if (budget.exhausted()) return budget.reason();
        if (steps == spec.limits.max_iterations) return StopReason::IterationLimit;

        solver_->step(goal, budget, [this] { record(); });
        if (!goal.is_met(lower(), upper())) pacing_->after_step(*solver_, upper(), budget);
        ++steps_;
        recorder_.count_iteration();
    }
}

void Search::fill(RunResult& result) {
    const Pomdp& model = start_.bound->model();
    if (solver_ && solver_->lower() >= lower()) {
        result.policy = solver_->policy();
    } else {
        const auto values = std::make_shared<const std::vector<double>>(model.state_count(), safest_value_);
        result.policy = std::make_shared<const Policy>(
            model.state_count(),
            Margin(model, 1).forever_below(model.min_reward(), start_.bound->objective()),
            std::vector{VectorGroup{numbers_below(model.state_count()), {{safest_action_, values}}}});
    }
    if (!solver_ || has_failed_) return;
    ValuedPoints known = solver_->points();
    result.bound = std::make_shared<PointBound>(start_.bound, known);
    result.points = std::move(known.points);
}

void Search::write_proofs(proof::Certificate& certificate) {
    const Pomdp& model = start_.bound->model();
    certificate.above = upper() < start_.value ? solver_->upper_proof() : start_.proof();
    if (solver_ && solver_->lower() >= lower()) {
        certificate.below = solver_->lower_proof();
        return;
    }
    proof::ControllerNode node{
        safest_action_,
        0,
        std::make_shared<const std::vector<double>>(model.state_count(), safest_value_),
        {}};
    for (Index observation = 0; observation < model.observation_count(); ++observation)
        node.successors.push_back({observation, 0});
    certificate.below.supports.append(numbers_below(model.state_count()));
    certificate.below.nodes.push_back(std::move(node));
    certificate.below.starts.assign(model.start().size(), 0);
}

}  // namespace boundscope
