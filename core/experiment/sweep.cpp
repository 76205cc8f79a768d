#include "core/experiment/sweep.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/decisions/action_intervals.hpp"
#include "core/decisions/advice.hpp"
#include "core/experiment/results_log.hpp"
#include "core/experiment/sweep_file.hpp"
#include "core/experiment/sweep_plan.hpp"
#include "core/experiment/unchanged_policy.hpp"
#include "core/model/belief_update.hpp"
#include "core/policy/choice.hpp"
#include "core/run/run.hpp"

namespace boundscope {
namespace {

/// A model that offers no choice for longer than this has none worth naming.
constexpr std::size_t most_forced_steps = 100;

/// Nothing where there are several.
std::optional<Index> only_action_at(const Pomdp& model, BeliefView belief) {
    const Index first = model.action_taken(belief.indices[0], 0);
    for (Index action = first + 1; action < model.action_count(); ++action) {
        if (model.is_available(belief.indices[0], action)) return std::nullopt;
    }
    return first;
}

/// A PRISM model draws its start in a step of its own, so the very first action says nothing.
void find_first_choice(const RunResult& result, Budget& budget, SweepPoint& point) {
    const Pomdp& model = *result.model;
    const Objective objective = result.objective();
    Belief belief = std::ranges::max(model.start(), {}, &StartBelief::weight).belief;
    Index steps = objective.steps_at_start();
    std::string seen;
    BeliefUpdater updater(model);
    for (std::size_t forced = 0; const std::optional<Index> only = only_action_at(model, belief); ++forced) {
        if (forced == most_forced_steps || has_ended(objective, belief) || steps == 1) return;
        const Outcomes& outcomes = updater.outcomes(belief, *only);
        const auto rank = [&](std::size_t i) {
            return std::pair(!has_ended(objective, outcomes.posterior(i)), outcomes.probability(i));
        };
        std::size_t likeliest = 0;
        for (std::size_t i = 1; i < outcomes.size(); ++i)
            likeliest = rank(i) > rank(likeliest) ? i : likeliest;
        if (outcomes.size() > 1)
            seen += (seen.empty() ? "" : "; ") + model.observations()[outcomes.observation(likeliest)];
        belief = Belief::copy_of(outcomes.posterior(likeliest));
        steps = objective.steps_after(steps);
    }
    if (has_ended(objective, belief)) return;
    std::optional<Index> action =
        action_intervals(model, objective, {{result.bound}, {result.policy}}, belief, steps, budget)
            .proven_best();
    point.is_proven = action.has_value();
    const Question question{belief, objective.is_finite() ? std::optional(steps) : std::nullopt};
    if (!action) action = advise(model, objective, result.policy, question, budget).action;
    if (!action) return;
    point.action = model.actions()[*action];
    point.seen = std::move(seen);
}

class SweepRunner {
public:
    SweepRunner(const Sweep& sweep, const std::filesystem::path& results, const std::stop_token& stop,
                const SweepListener& listener)
        : plan_(sweep),
          blank_{.varied = sweep.other ? std::string(blend_name) : sweep.varied,
                 .settings = settings_of(sweep)},
          log_(results, parse_sweep, sweep_text),
          stop_(stop),
          listener_(listener) {
        for (const SweepPoint& saved : log_.rows) {
            if (saved.varied == blank_.varied && saved.settings == blank_.settings) continue;
            throw FileError(
                fmt::format("{} already holds a sweep of another model or with other settings "
                            "({}, {}). Choose another results file.",
                            results.string(), saved.varied, saved.settings));
        }
    }

    std::vector<SweepPoint> run() {
        const std::vector<double>& places = plan_.places();
        if (!std::ranges::all_of(places, [&](double place) { return is_done(place); })) {
            solve_home();
            value_saved_points();
        }
        for (const double place : places) {
            if (!stop_.stop_requested() && !is_done(place) && place != solved_home_) solve_point(place);
        }
        log_.finish();
        return points_among(log_.rows, places);
    }

private:
    bool is_done(double place) const {
        return std::ranges::any_of(log_.rows,
                                   [&](const SweepPoint& point) { return point.at == place && point.stop; });
    }

    /// What follows a solve may take as long again, but at least a second, since it is of no use in part.
    Budget budget_after(const RunSpec& spec) const {
        return Budget(stop_, std::max(1.0, *spec.limits.timeout_seconds));
    }

    void begin(std::optional<double> place) const {
        const auto done = std::ranges::count_if(plan_.places(), [&](double one) { return is_done(one); });
        if (listener_.on_begin)
            listener_.on_begin(place, static_cast<std::size_t>(done), plan_.places().size());
    }

    void solve_home() {
        const std::optional<double> place = plan_.home_place();
        if (place && std::ranges::count(plan_.places(), *place) > 0 && !is_done(*place)) {
            solved_home_ = place;
            return solve_point(*place);
        }
        begin(std::nullopt);
        const SweepCase home = plan_.home();
        keep_policy(Run(home.model, home.spec).execute(stop_));
    }

    void keep_policy(const RunResult& result) {
        if (stop_.stop_requested()) return;
        Budget budget = budget_after(result.spec);
        unchanged_.emplace(result, budget);
    }

    std::optional<double> unchanged_value(const SweepCase& one) const {
        if (!unchanged_ || !one.model) return std::nullopt;
        Budget budget = budget_after(one.spec);
        return unchanged_->value_in(one.model, *objective_of(one.spec, *one.model), budget);
    }

    /// A run that ends on its time limit finds another policy each time, and all points must show the same.
    void value_saved_points() {
        std::vector<SweepPoint> valued = log_.rows;
        for (SweepPoint& point : valued) {
            if (stop_.stop_requested()) return;
            if (!point.stop || point.at == solved_home_) continue;
            try {
                point.unchanged = unchanged_value(plan_.at(point.at, stop_));
            } catch (const std::invalid_argument&) {  // its model no longer fits the memory
                point.unchanged.reset();
            }
        }
        if (!stop_.stop_requested()) log_.rows = std::move(valued);
    }

    void solve_point(double place) {
        begin(place);
        SweepPoint point = blank_;
        point.at = place;
        try {
            if (const SweepCase one = plan_.at(place, stop_); one.model) solve(one, point);
        } catch (const std::exception& error) {
            point.remark = error.what();
        }
        if (stop_.stop_requested()) return;
        std::erase_if(log_.rows, [&](const SweepPoint& old) { return old.at == place; });
        log_.rows.insert(std::ranges::upper_bound(log_.rows, place, {}, &SweepPoint::at), point);
        log_.save();
        if (listener_.on_point) listener_.on_point(point, points_among(log_.rows, plan_.places()));
    }

    void solve(const SweepCase& one, SweepPoint& point) {
        const RunResult result = Run(one.model, one.spec).execute(stop_, [&](const Progress& progress) {
            if (listener_.on_progress) listener_.on_progress(point.at, progress.interval);
        });
        if (stop_.stop_requested()) return;
        if (point.at == solved_home_) keep_policy(result);
        Budget budget = budget_after(one.spec);
        find_first_choice(result, budget, point);
        point.unchanged = unchanged_value(one);
        point.values = result.model->values();
        if (result.model->goal()) point.goal = result.model->goal()->kind;
        point.interval = result.interval;
        // The unchanged policy is a policy too, and may beat what a short run found.
        if (const std::optional<double> kept = point.unchanged; kept && point.values == ValueKind::Cost) {
            point.interval.upper = std::min(point.interval.upper.value_or(*kept), *kept);
        } else if (kept) {
            point.interval.lower = std::max(point.interval.lower.value_or(*kept), *kept);
        }
        point.seconds = result.seconds;
        point.remark = result.remark;
        point.stop = result.stop;
    }

    SweepPlan plan_;
    SweepPoint blank_;
    ResultsLog<SweepPoint> log_;
    const std::stop_token& stop_;
    const SweepListener& listener_;
    std::optional<UnchangedPolicy> unchanged_;
    /// The point that is the base itself, and so is solved first.
    std::optional<double> solved_home_;
};

}  // namespace

std::vector<SweepPoint> run_sweep(const Sweep& sweep, const std::filesystem::path& results,
                                  const std::stop_token& stop, const SweepListener& listener) {
    return SweepRunner(sweep, results, stop, listener).run();
}

std::vector<SweepPoint> points_among(const std::vector<SweepPoint>& saved,
                                     const std::vector<double>& places) {
    std::vector<SweepPoint> points;
    for (const double place : places) {
        const auto found = std::ranges::find(saved, place, &SweepPoint::at);
        if (found != saved.end()) points.push_back(*found);
    }
    return points;
}

std::vector<ActionChange> action_changes(const std::vector<SweepPoint>& points) {
    std::vector<ActionChange> changes;
    const SweepPoint* last = nullptr;
    for (const SweepPoint& point : points) {
        if (point.action.empty()) continue;
        if (last != nullptr && last->action != point.action && last->seen == point.seen)
            changes.push_back(
                {last->at, point.at, last->action, point.action, last->is_proven && point.is_proven});
        last = &point;
    }
    return changes;
}

}  // namespace boundscope
