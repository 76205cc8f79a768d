#pragma once

#include "core/experiment/experiment.hpp"
#include "ui/charts/chart_data.hpp"

namespace boundscope::ui {

enum class ExperimentPlot { TimeByModel, GapByModel, Curves, TimeAgainstDiscount };

ExperimentPlot natural_plot(const std::vector<ExperimentRow>& rows);

/// The last two are of one model, and the curves of its first discount.
ChartData experiment_plot(const std::vector<ExperimentRow>& rows, ExperimentPlot plot,
                          const std::string& model);

QString short_model_name(const std::string& model);

}  // namespace boundscope::ui
