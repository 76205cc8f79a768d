#pragma once

#include <QString>
#include <vector>

#include "core/formats/diagnostic.hpp"

namespace boundscope::ui {

/// All that is wrong at one place of a model's text.
struct Problem {
    Severity severity = Severity::Error;
    std::size_t line = 0;
    std::size_t column = 0;
    /// "Line 5, column 8: ...", with a line for each further message.
    QString text;
};

/// Each place is named once.
std::vector<Problem> problems_in(const std::vector<Diagnostic>& diagnostics);

}  // namespace boundscope::ui
