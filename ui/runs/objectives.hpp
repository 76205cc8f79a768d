#pragma once

#include <QString>

#include "core/run/run_spec.hpp"

/// Objectives as settings, and as words.
namespace boundscope::ui {

/// The same settings, but such that they give this objective whatever the model's own lines say.
RunSpec with_objective(RunSpec settings, const Objective& objective, const Pomdp& model);

/// As parse_terminal_values reads them: by name where some are 0, and else as a list.
QString terminal_values_text(const std::vector<double>& values, const Pomdp* model);

/// Objective::text, with the beginning of the terminal values, since those may be all that tells two apart.
QString objective_in_words(const Objective& objective, const Pomdp& model);

/// "reach goal, avoid pit", with only the first few names.
QString goal_in_words(const Goal& goal, const Pomdp& model);

/// What an interval is about: "The optimal reward over 3 steps", or "The highest probability".
QString optimum_in_words(const Objective& objective, ValueKind values);
/// For an axis: "Expected discounted reward", or "Probability of reaching the goal".
QString axis_title(ValueKind values, const std::optional<Objective>& objective);

}  // namespace boundscope::ui
