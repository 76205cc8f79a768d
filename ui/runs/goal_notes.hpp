#pragma once

#include "ui/runs/run_list.hpp"

/// What the views say about results under a goal.
namespace boundscope::ui {

/// Why an agent that is told the state late is no worse off.
inline constexpr const char* waiting_reason =
    "Under a goal, an agent that can wait at no cost waits until it is told the state.";

/// Names the current runs of FIB and TIB that are no tighter than QMDP, and says why. Empty if there are
/// none, or if a policy meets them.
QString note_on_waiting(const RunList& runs);

/// "The optimal cost to the goal is infinite: no policy is sure to get there." Empty unless it is.
QString infinite_optimum_in_words(const Interval& interval, const Objective& objective, ValueKind values);

}  // namespace boundscope::ui
