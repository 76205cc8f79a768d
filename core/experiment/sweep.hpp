#pragma once

#include <functional>

#include "core/experiment/sweep_base.hpp"
#include "core/run/run_result.hpp"

namespace boundscope {

inline constexpr std::size_t most_sweep_steps = 1000;
/// For each point, where the settings have no time limit.
inline constexpr double default_sweep_seconds = 10.0;

/// One model, solved at evenly spaced values of one of its numbers.
struct Sweep {
    SweepBase base;
    /// The name of one of quantities_of(base). With `other` it is empty, and the range is not looked at.
    std::string varied = {};
    double from = 0.0;
    double to = 1.0;
    /// Another version to blend the base into: 0 is the base, and 1 is this.
    ModelPtr other = {};
    /// There is one more point. Without a number 10, or fewer for a short range of whole numbers.
    std::optional<std::size_t> steps = {};
    /// The objective, the solver and each point's limits. Without a solver, the default one.
    RunSpec settings = {};
    /// In place of the settings' states, for models whose states change: as parse_states reads them.
    std::string reach = {};
    std::string avoid = {};
    /// In place of each model's own, as parse_belief_argument reads it.
    std::string start = {};
};

struct SweepPoint {
    double at = 0.0;
    /// Missing when it failed, and then `remark` says why.
    std::optional<StopReason> stop = {};
    std::string remark = {};
    /// These are in the file's terms.
    ValueKind values = ValueKind::Reward;
    std::optional<GoalKind> goal = {};
    Interval interval = {};
    /// What the base's own policy earns here at least, or costs at most. Missing where it cannot be run.
    std::optional<double> unchanged = {};

    /// The best action at the first real choice. Forced steps before that lead to the likeliest observations,
    /// which `seen` names.
    std::string action = {};
    std::string seen = {};
    /// Whether its interval lies above those of all other actions.
    bool is_proven = false;
    double seconds = 0.0;

    /// The quantity's name or "blend", and all else that a file must agree in for the sweep to resume.
    std::string varied = {};
    std::string settings = {};
    bool operator==(const SweepPoint&) const = default;
};

/// Why it cannot start, as a sentence for the user; nothing when it can. It reads all of a blend's models.
std::optional<std::string> problem_with(const Sweep& sweep);

/// Where its points lie, from `from` to `to`. It must have no problem.
std::vector<double> places_of(const Sweep& sweep);

/// All are called on the thread that runs the sweep.
struct SweepListener {
    /// Before a point that is not in the file yet. Without a place, it is the base's policy that is found.
    std::function<void(std::optional<double> at, std::size_t done, std::size_t total)> on_begin = {};
    /// Now and then, while that point is solved.
    std::function<void(double at, const Interval& interval)> on_progress = {};
    /// After each point has been saved, with all of the sweep's so far.
    std::function<void(const SweepPoint& point, const std::vector<SweepPoint>& points)> on_point = {};
};

/// Solves what the results file does not hold yet, as an experiment does; an empty path keeps no file.
/// Returns the sweep's points in order, which after a stop are not all.
///
/// Throws std::invalid_argument with the text of problem_with, and FileError when the file cannot be written
/// or holds something else.
std::vector<SweepPoint> run_sweep(const Sweep& sweep, const std::filesystem::path& results = {},
                                  const std::stop_token& stop = {}, const SweepListener& listener = {});

/// What a point's `settings` are. It reads all of the models.
std::string settings_of(const Sweep& sweep);
/// Those of the saved points that belong to the sweep, in its order.
std::vector<SweepPoint> points_among(const std::vector<SweepPoint>& saved, const std::vector<double>& places);

/// Between two neighbouring points.
struct ActionChange {
    double from = 0.0;
    double to = 0.0;
    std::string before;
    std::string after;
    bool is_proven = false;
};

std::vector<ActionChange> action_changes(const std::vector<SweepPoint>& points);

}  // namespace boundscope
