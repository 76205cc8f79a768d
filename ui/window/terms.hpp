#pragma once

class QWidget;

namespace boundscope::ui {

/// "Help > Terms". It stays open beside the window.
void show_terms(QWidget* window);

}  // namespace boundscope::ui
