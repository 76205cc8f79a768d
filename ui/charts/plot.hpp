#pragma once

#include <QChart>

#include "ui/charts/legend.hpp"

class QCategoryAxis;
class QLineSeries;

namespace boundscope::ui {

/// Shows ChartData with Qt Charts, which does the axes and the lines. The other marks are painted on one
/// item, since Qt Charts would make an item of every point.
class Plot : public QChart {
public:
    Plot();

    void show_data(const ChartData& data, const Viewport& view, const QSet<QString>& hidden_groups,
                   const Ink& ink, QSizeF size, const QString& forward_group = {});

    QPointF to_pixels(QPointF axes) const;
    QPointF to_axes(QPointF pixels) const;
    const Legend& own_legend() const { return legend_; }

private:
    class Marks;

    void update_axis(QCategoryAxis* axis, const AxisSpec& spec, const Scale& scale, int tick_count);
    void bring_forward(const QString& group);
    void update_lines(QSizeF size);
    void paint_band(QPainter& painter, const Series& series) const;
    void paint_bars(QPainter& painter, const Series& series) const;
    void paint_points(QPainter& painter, const Series& series) const;
    void paint_marks(QPainter& painter) const;

    ChartData data_;
    Viewport view_;
    QSet<QString> hidden_groups_;
    Ink ink_;
    Legend legend_;
    QCategoryAxis* x_axis_;
    QCategoryAxis* y_axis_;
    QList<QLineSeries*> lines_;
    QGraphicsItem* marks_;
};

}  // namespace boundscope::ui
