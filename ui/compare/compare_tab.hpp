#pragma once

#include "ui/runs/findings.hpp"

namespace boundscope::ui {

/// `explain` turns to the Beliefs tab.
QWidget* make_compare_tab(Findings& findings, const std::function<void()>& explain);

}  // namespace boundscope::ui
