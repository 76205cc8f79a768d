#pragma once

#include <QSet>
#include <QSizeF>

#include "ui/charts/chart_data.hpp"

namespace boundscope::ui {

Viewport fitted_viewport(const ChartData& data, const QSet<QString>& hidden_groups);

struct Tick {
    double coordinate;
    QString label;
};

/// At round values, about `wanted` of them, with just enough digits to differ.
std::vector<Tick> ticks_for(const Scale& scale, int wanted);

/// A line in axis coordinates, cut to the viewport's width and thinned to its pixels.
QList<QPointF> visible_line(const QList<QPointF>& points, bool is_stepped, const Viewport& view,
                            QSizeF pixels);

/// The stretches of such a line that lie inside the viewport. SVG exports are not clipped, so the data is.
QList<QList<QPointF>> inside_stretches(const QList<QPointF>& line, Range y);

/// The line's value at x, if it reaches there. Between points it is the earlier one's, or the nearer one's.
std::optional<QPointF> reading_at(const Series& series, double x);

/// How many digits tell the values apart.
int digits_to_separate(std::vector<double> values);

}  // namespace boundscope::ui
