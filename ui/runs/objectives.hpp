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

}  // namespace boundscope::ui
