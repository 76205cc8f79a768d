#include "core/decisions/action_intervals.hpp"

#include <algorithm>
#include <cmath>

#include "core/controllers/evaluate.hpp"
#include "core/decisions/advice.hpp"
#include "core/decisions/other_start.hpp"
#include "core/inspect/sections.hpp"
#include "core/policy/choice.hpp"
#include "core/run/run.hpp"
#include "core/run/value_text.hpp"

namespace boundscope {
namespace {

/// Actions whose values agree to this share count as tied.
constexpr double finest_precision = 1e-7;
/// The intervals are shown after this long, and then at ever longer pauses, since each costs a policy.
constexpr double first_slice_seconds = 0.25;

RunSpec solver_spec_for(const Pomdp& model, const Objective& objective) {
    RunSpec spec{.solver = default_solver};
    if (objective.has_goal()) return spec;
    spec.discount = objective.discount();
    spec.horizon = objective.horizon().value_or(no_horizon);
    for (const double value : objective.terminal_values())
        spec.terminal_values.push_back(model.in_file_terms(value));
    return spec;
}

}  // namespace

std::optional<Index> ActionIntervals::proven_best() const {
    if (rows.empty()) return std::nullopt;
    const ActionInterval& best = *std::ranges::max_element(rows, {}, &ActionInterval::lower);
    const auto is_beaten = [&](const ActionInterval& row) { return &row == &best || row.upper < best.lower; };
    return std::ranges::all_of(rows, is_beaten) ? std::optional(best.action) : std::nullopt;
}

bool ActionIntervals::is_ruled_out(const ActionInterval& row) const {
    return std::ranges::any_of(rows, [&](const ActionInterval& other) { return other.lower > row.upper; });
}

void ActionIntervals::tighten(const ActionIntervals& other) {
    if (rows.empty()) rows = other.rows;
    for (std::size_t i = 0; i < other.rows.size(); ++i) {
        rows.at(i).lower = std::max(rows[i].lower, other.rows[i].lower);
        rows.at(i).upper = std::min(rows[i].upper, other.rows[i].upper);
    }
}

ActionIntervals action_intervals(const Pomdp& model, const Objective& objective, const Knowledge& knowledge,
                                 BeliefView belief, Index steps, Budget& budget) {
    ActionIntervals intervals;
    for (Index action = 0; action < model.action_count(); ++action) {
        if (action_taken_at(model, belief, action) != action) continue;
        ActionInterval& row = intervals.rows.emplace_back(ActionInterval{action});
        if (objective.has_goal()) row = {action, objective.least_possible(), objective.most_possible()};
    }
    for (const BoundPtr& bound : knowledge.bounds) {
        if (budget.exhausted()) break;
        const std::vector<double> values =
            (steps == objective.steps_at_start() ? bound : bound->at_steps(steps))->action_values(belief);
        for (ActionInterval& row : intervals.rows) row.upper = std::min(row.upper, values[row.action]);
    }
    for (const PolicyPtr& policy : knowledge.policies) {
        if (budget.exhausted() || !keeps_promises(*policy, objective)) continue;
        const PolicyPtr next =
            valued_at_steps(model, objective, policy, objective.steps_after(steps), budget);
        for (ActionInterval& row : intervals.rows)
            row.lower =
                std::max(row.lower, policy_action_value(model, objective, *next, belief, row.action, steps));
    }
    return intervals;
}

TextTable interval_table(const ActionIntervals& intervals, const Pomdp& model) {
    TextTable table{{"Action", "Lower", "Upper", "Verdict"}, {}};
    const std::optional<Index> best = intervals.proven_best();
    for (const ActionInterval& row : intervals.rows) {
        std::vector<std::string> texts{model.actions()[row.action], policy_text(model, row.lower),
                                       bound_text(model, row.upper),
                                       row.action == best            ? "proven best"
                                       : intervals.is_ruled_out(row) ? "proven worse"
                                                                     : ""};
        if (model.values() == ValueKind::Cost) std::swap(texts[1], texts[2]);
        table.add_row(texts);
    }
    return table;
}

ActionIntervals solve_from(const ModelPtr& model, const Objective& objective, const Belief& belief,
                           Index steps, ActionIntervals known, const std::stop_token& stop, double seconds,
                           const std::function<void(const ActionIntervals&)>& listener) {
    Budget budget(stop, seconds);
    const Objective left = with_steps(objective, steps);
    Run run(with_start(*model, belief), solver_spec_for(*model, left));
    double precision = default_solver_precision;
    for (double slice = first_slice_seconds; !budget.exhausted(); slice *= 1.3) {
        run.set_goal({.timeout_seconds = std::clamp(*budget.seconds_left(), 1e-3, slice)}, precision);
        const RunResult result = run.execute(stop);
        Budget unlimited;
        known.tighten(action_intervals(*result.model, left, {{result.bound}, {result.policy}}, belief, steps,
                                       unlimited));
        if (listener) listener(known);
        if (result.stop == StopReason::TimeLimit && !known.proven_best()) continue;
        if (known.proven_best() || result.stop != StopReason::Converged || precision <= finest_precision)
            break;
        precision /= 10;
    }
    return known;
}

}  // namespace boundscope
