#include "ui/runs/goal_notes.hpp"

#include <cmath>

#include "core/run/value_text.hpp"
#include "ui/common/text.hpp"
#include "ui/runs/run_groups.hpp"

namespace boundscope::ui {
namespace {

/// Twice the precision to which bounds are computed by default.
bool are_alike(double first, double second) {
    return std::abs(first - second) <=
           2 * default_bound_precision * std::min(std::abs(first), std::abs(second));
}

/// The other bounds start from QMDP, so their curves hold its value too.
std::optional<double> qmdp_value_in(const std::vector<const RunEntry*>& runs, ValueKind values) {
    for (const RunEntry* entry : runs) {
        if (!entry->record.spec || entry->record.stop != StopReason::Converged) continue;
        const std::vector<Progress>& curve = entry->record.curve;
        const auto last = std::find_if(curve.rbegin(), curve.rend(), [](const Progress& record) {
            return record.phase == info_of(BoundKind::Qmdp).name;
        });
        if (last != curve.rend() && bound_of(last->interval, values)) return bound_of(last->interval, values);
    }
    return std::nullopt;
}

}  // namespace

QString note_on_waiting(const RunList& runs) {
    if (!runs.objective() || !runs.objective()->has_goal()) return {};
    const std::vector<const RunEntry*> current = runs.current();
    const std::optional<double> qmdp = qmdp_value_in(current, runs.values());
    const std::optional<double> earned = policy_value_of(BestInterval::of(current).interval, runs.values());
    const bool is_met =
        qmdp && earned && std::abs(*qmdp - *earned) <= default_solver_precision * std::abs(*qmdp);
    if (!qmdp || is_met) return {};
    QStringList names;
    for (const BoundKind kind : {BoundKind::Fib, BoundKind::Tib}) {
        const auto is_no_better = [&](const RunEntry* entry) {
            const std::optional<double> value = bound_of(entry->interval(), runs.values());
            return entry->is_shown && !entry->is_solver() && entry->record.stop == StopReason::Converged &&
                   entry->record.spec && entry->record.spec->bound == kind && value &&
                   are_alike(*value, *qmdp);
        };
        if (std::ranges::any_of(current, is_no_better)) names.push_back(qs(info_of(kind).name));
    }
    if (names.isEmpty()) return {};
    return names.join(" and ") + (names.size() > 1 ? " are" : " is") + " no tighter than QMDP here. " +
           waiting_reason;
}

QString infinite_optimum_in_words(const Interval& interval, const Objective& objective, ValueKind values) {
    constexpr double infinity = std::numeric_limits<double>::infinity();
    const bool is_above = interval.lower == infinity;
    if (!objective.has_goal() || (!is_above && interval.upper != -infinity)) return {};
    const bool is_total = objective.goal().kind == GoalKind::Total;
    const QString gain =
        is_total ? "a policy can gain without limit before it rests." : "a policy can miss the goal.";
    const QString loss = is_total ? "no policy is sure to come to rest." : "no policy is sure to get there.";
    return optimum_in_words(objective, values) + (is_above ? " is infinite: " : " is minus infinity: ") +
           (is_above == (values == ValueKind::Reward) ? gain : loss);
}

}  // namespace boundscope::ui
