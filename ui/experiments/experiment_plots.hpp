#pragma once

#include "core/experiment/experiment.hpp"
#include "ui/charts/chart_data.hpp"

namespace boundscope::ui {

enum class ExperimentPlot {
    TimeByModel,
    GapByModel,
    Curves,
    TimeAgainstDiscount,
    ValueAgainstHorizon,
    TimeAgainstHorizon
};

ExperimentPlot natural_plot(const std::vector<ExperimentRow>& rows);

/// Per row, the part of its objective that the experiment varies and the plot does not: "20 steps". A plot
/// shows rows that agree in it.
QStringList fixed_objectives(const std::vector<ExperimentRow>& rows, ExperimentPlot plot);

/// From the curves on, they are of one model.
ChartData experiment_plot(const std::vector<ExperimentRow>& rows, ExperimentPlot plot,
                          const std::string& model);

/// For an axis.
QString title_of_values(ValueKind values, std::optional<GoalKind> goal, bool is_total);

/// To a plot, a model with other constants or another property is another model.
std::vector<ExperimentRow> named_by_case(const std::vector<ExperimentRow>& rows);
QString short_model_name(const std::string& model);

}  // namespace boundscope::ui
