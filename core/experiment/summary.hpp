#pragma once

#include "core/experiment/experiment.hpp"
#include "core/formats/text/text_table.hpp"

namespace boundscope {

/// The ways to set an experiment out as a table, with a row per model and discount and columns per method.
enum class SummaryView {
    /// Sizes, each bound with its time, and what each solver's policy earns.
    Bounds,
    Times,
    /// At each time budget.
    Gaps,
    Intervals,
};

/// The view that answers what the rows seem to ask.
SummaryView natural_view(const std::vector<ExperimentRow>& rows);

/// The best entry of each row is marked. The paper's figures, where it has any, go in columns of their own.
TextTable summarise(const std::vector<ExperimentRow>& rows, SummaryView view, bool with_paper);

/// In order of first appearance.
std::vector<Method> methods_of(const std::vector<ExperimentRow>& rows);
std::vector<std::string> models_of(const std::vector<ExperimentRow>& rows);

}  // namespace boundscope
