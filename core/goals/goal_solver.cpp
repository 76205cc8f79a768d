#include "core/goals/goal_solver.hpp"

#include <algorithm>

#include "core/goals/lower/seeds.hpp"
#include "core/goals/lower/sure_arrival.hpp"
#include "core/goals/tuning.hpp"
#include "core/goals/upper/settling.hpp"
#include "core/model/margin.hpp"
#include "core/support/parallel.hpp"

namespace boundscope::goals {
namespace {

constexpr unsigned most_idle_rounds = 40;
/// Lists of random actions that are tried where supports are too many. The longest comes last.
constexpr std::size_t longest_word = 256;

}  // namespace

GoalSolver::GoalSolver(UpperGraph& graph, ExactLoops& loops, SolverKind kind, LpEngine engine,
                       std::uint64_t seed)
    : graph_(graph),
      loops_(loops),
      uses_trials_(kind == SolverKind::Sarsop),
      lower_(graph.problem(), seed),
      growth_(graph, engine),
      trials_(graph, lower_, seed + 1),
      random_(seed + 2),
      handed_rows_(graph.table().row_count()) {
    for (const double reward : graph.problem().model().parts().rewards) {
        if (reward != 0.0) least_stake_ = std::min(least_stake_, std::abs(reward));
    }
}

bool GoalSolver::is_stuck() const {
    // A value of 0 may be approached for ever, and no share of it is ever reached.
    const bool is_as_good_as_zero = lower_.value() <= 0.0 && graph_.start_value() >= 0.0 &&
                                    gap() <= std::max(unit_roundoff * least_stake_, 4 * least_value);
    return idle_rounds_ >= most_idle_rounds || is_as_good_as_zero;
}

void GoalSolver::advise() {
    const PointTable& table = graph_.table();
    StateAdvice advice;
    std::copy_n(table.values().begin(), table.place(table.state_count(), 0),
                std::back_inserter(advice.values));
    for (Index state = 0; state < table.state_count(); ++state)
        advice.actions.push_back(graph_.posterior(state).action);
    lower_.advise(std::move(advice));
    lower_.set_gap(gap());
}

void GoalSolver::step(Budget& budget, const std::function<void()>& on_progress) {
    if (!is_seeded_) return seed(budget);
    const unsigned rounds_before = rounds_;
    points_since_settled_ += uses_trials_ ? try_once(budget) : refine(budget, on_progress);
    if (rounds_ == rounds_before) return;
    const bool has_moved = std::exchange(points_since_settled_, 0) > 0 || gap() < 0.999 * gap_when_idle_;
    idle_rounds_ = has_moved ? 0 : idle_rounds_ + 1;
    if (has_moved) gap_when_idle_ = gap();
}

/// The first step only follows the bound, which may be all that it takes.
void GoalSolver::seed(Budget& budget) {
    advise();
    if (rounds_++ == 0) return follow_upper(budget);
    const GoalModel& problem = graph_.problem();
    for (Index action = 0; action < problem.model().action_count() && !budget.exhausted(); ++action)
        lower_.adopt(repeating(problem, {&action, 1}), false, budget);
    if (lower_.value() == -infinite) seed_arrival(budget);
    seed_staying(budget);
    is_seeded_ = !budget.exhausted();
}

void GoalSolver::seed_arrival(Budget& budget) {
    const GoalModel& problem = graph_.problem();
    const auto try_words = [&](std::size_t shortest, std::size_t longest) {
        for (std::size_t length = shortest;
             length <= longest && lower_.value() == -infinite && !budget.exhausted(); length *= 4) {
            std::vector<Index> word(length);
            for (Index& action : word)
                action = static_cast<Index>(random_() % problem.model().action_count());
            lower_.adopt(repeating(problem, word), false, budget);
        }
    };
    try_words(16, 16);
    if (lower_.value() > -infinite) return;
    const SureArrival arrival(problem, budget);
    is_hopeless_ = arrival.is_possible() == false && problem.objective().value_of_missing() < 0.0;
    if (arrival.is_possible() == true) lower_.adopt(arrival.controller(), true, budget);
    if (arrival.is_possible() != false) try_words(64, longest_word);
}

/// For the least probability: from the states of each new row that could stay away if they were seen.
void GoalSolver::seed_staying(Budget& budget) {
    const GoalModel& problem = graph_.problem();
    if (problem.objective().goal().kind != GoalKind::LeastProbability) return;
    if (!game_) game_.emplace(problem.model(), problem.objective());
    std::vector<Index> supports;
    for (; staying_rows_ < graph_.table().row_count() && !budget.exhausted(); ++staying_rows_) {
        Belief safe;
        for (const Index state : graph_.table().belief(staying_rows_).indices) {
            if (game_->could_stay(state) && problem.block_of(state) != no_index) safe.push_back(state, 1.0);
        }
        if (safe.size() == 0 || lower_.pool().best(safe).value == 0.0) continue;
        const Index support = game_->solve(safe.indices, budget).value_or(no_index);
        if (support == no_index) continue;
        supports.push_back(support);
        for (double& weight : safe.values) weight /= static_cast<double>(safe.size());
        lower_.add_belief(safe);
    }
    Draft draft(problem);
    add_staying(problem, *game_, supports, draft);
    lower_.adopt(std::move(draft), false, budget);
}

void GoalSolver::follow_upper(Budget& budget) {
    const double begun = lower_.work();
    Following followed = following(graph_);
    for (const Index row : followed.rows) lower_.add_belief(graph_.table().belief(row));
    lower_.adopt(std::move(followed.draft), false, budget);
    following_work_ += lower_.work() - begun;
}

void GoalSolver::hand_over_points() {
    for (; handed_rows_ < graph_.table().row_count(); ++handed_rows_)
        lower_.add_belief(graph_.table().belief(handed_rows_));
}

void GoalSolver::settle_upper(double gap, bool solves, Budget& budget) {
    const bool is_idle = idle_rounds_ % 4 == 3;
    const double work = settle(graph_, loops_, is_idle ? 0.0 : gap, solves || is_idle, budget).work;
    settling_work_ += work;
    if (!solves && !is_idle) whole_work_ = work;
}

std::size_t GoalSolver::work_above(const PlanShelves& plans, double gap, Budget& budget) {
    const double begun = upper_work();
    std::size_t added = 0;
    std::size_t last_added = 0;
    growth_.empty_envelope();
    for (bool is_last = false; !is_last && !budget.exhausted();) {
        growth_.push_mass(budget);
        added += last_added = growth_.grow(plans, gap, budget);
        growth_.push_mass(budget);
        growth_.tighten_heaviest(budget);
        is_last = upper_work() - begun > tuning.local_work * whole_work_ ||
                  2 * growth_.envelope().size() > graph_.posterior_count() ||
                  (last_added == 0 && idle_rounds_ > 0);
        if (!is_last) settling_work_ += settle_part(graph_, loops_, growth_.envelope(), gap, budget).work;
    }
    settle_upper(gap, rounds_ % tuning.rounds_per_solving == 0, budget);
    return added;
}

std::size_t GoalSolver::refine(Budget& budget, const std::function<void()>& on_progress) {
    advise();
    const double upper_before = graph_.start_value();
    const double lower_before = lower_.value();
    const double begun = upper_work();
    const PlanShelves plans = lower_.pool().shelves();
    std::size_t added = 0;
    ++rounds_;
    side_by_side([&] { added = work_above(plans, upper_before - lower_before, budget); },
                 [&] { lower_.improve(lower_share_ * round_work_, budget); });
    on_progress();
    if (budget.exhausted()) return added;

    round_work_ = std::max(upper_work() - begun, 1e5);
    hand_over_points();
    if (following_work_ < 0.05 * upper_work() || idle_rounds_ % 4 == 3) follow_upper(budget);
    seed_staying(budget);

    share_work(upper_before, lower_before);
    return added;
}

/// Each side's share follows how much of the gap it has lately closed.
void GoalSolver::share_work(double upper_before, double lower_before) {
    constexpr double memory = 0.4;
    constexpr double slight = 1e-3;
    const double gap_before = upper_before - lower_before;
    if (!std::isfinite(gap_before) || gap_before == 0.0) return;
    upper_gain_ = memory * upper_gain_ + (upper_before - graph_.start_value()) / gap_before;
    lower_gain_ = memory * lower_gain_ + (lower_.value() - lower_before) / gap_before;
    lower_share_ = std::clamp(std::sqrt((lower_gain_ + slight) / (upper_gain_ + slight)),
                              tuning.least_lower_share, tuning.most_lower_share);
}

/// Settling and closing loops get about as much work as the trials.
std::size_t GoalSolver::try_once(Budget& budget) {
    std::size_t added = trials_.run(gap(), budget);
    if (trials_.work() - trial_work_when_settled_ < round_work_ || budget.exhausted()) return added;
    const double begun = settling_work_ + lower_.work();
    settle_upper(gap(), ++rounds_ % 2 == 0, budget);
    // A trial never goes round twice, so it may miss where a loop's mass leaks away.
    if (idle_rounds_ >= 2) added += work_above(lower_.pool().shelves(), gap(), budget);
    advise();
    lower_.close_loops(budget);
    if (rounds_ % 4 == 0) follow_upper(budget);
    seed_staying(budget);
    round_work_ = std::max(settling_work_ + lower_.work() - begun, 2e4);
    trial_work_when_settled_ = trials_.work();
    return added;
}

std::vector<SolverPoint> GoalSolver::points() const {
    std::vector<Index> depths(graph_.posterior_count(), no_index);
    std::vector<Index> found;
    const auto meet = [&](Index id, Index depth) {
        if (id == no_index || depths[id] != no_index) return;
        depths[id] = depth;
        found.push_back(id);
    };
    for (const Index start : graph_.starts()) meet(start, 0);
    std::vector<SolverPoint> points;
    for (std::size_t i = 0; i < found.size() && points.size() < tuning.most_shown_points; ++i) {
        const Index id = found[i];
        const Posterior& posterior = graph_.posterior(id);
        if (posterior.action == no_index) continue;
        if (posterior.point != no_index) {
            const BeliefView belief = graph_.belief(id);
            double lower = 0.0;
            const Index plan = lower_.pool().best(belief).plan;
            for (std::size_t k = 0; k < belief.size(); ++k)
                lower += belief.values[k] *
                         graph_.problem().below(lower_.pool().value_at(plan, belief.indices[k]));
            const Objective& objective = graph_.problem().objective();
            const double upper = graph_.problem().above(posterior.value) + graph_.table().doubt(belief);
            points.push_back({Belief::copy_of(belief), std::max(lower, objective.least_possible()),
                              std::min(unless_hopeless(upper), objective.most_possible()), posterior.action,
                              depths[id], std::nullopt});
        }
        for (const Index row : graph_.weights(id, graph_.valuation(id, posterior.action).mixture).indices) {
            const Node* node = graph_.node(row, posterior.action);
            for (const Branch& branch : node != nullptr ? graph_.branches(*node) : std::span<const Branch>())
                meet(branch.posterior, depths[id] + 1);
        }
    }
    return points;
}

}  // namespace boundscope::goals
