#pragma once

#include "core/experiment/sweep.hpp"
#include "ui/charts/chart_data.hpp"

namespace boundscope::ui {

/// A sweep's points, and what is known of it besides.
struct SweepFigure {
    std::vector<SweepPoint> points = {};
    /// The model and the objective.
    QString subject = {};
    AxisSpec x = {};
    /// Without one, the points give it.
    QString value_title = {};
    /// Where the open model lies.
    std::optional<double> present = {};
    /// Where all of its points lie, also those that are not solved yet.
    std::vector<double> places = {};
    /// The point that is being solved.
    std::optional<SweepPoint> live = {};
};

/// The band that holds the optimum, the unchanged policy under it, and the steps over which the first action
/// changes.
ChartData sweep_chart(const SweepFigure& figure);

}  // namespace boundscope::ui
