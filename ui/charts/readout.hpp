#pragma once

#include <QRectF>

#include "ui/charts/chart_data.hpp"
#include "ui/common/theme.hpp"

class QPainter;

namespace boundscope::ui {

/// The box of values beside the pointer.
struct Readout {
    struct Line {
        QString name;
        QString value;
        QColor colour;
    };
    QString title;
    std::vector<Line> lines;

    /// Every curve at x, highest first, with enough digits to tell them apart.
    static Readout across(const QList<Series>& series, const QString& x_title, double x);
    void paint(QPainter& painter, QPointF pointer, const QRectF& within, const Ink& ink) const;
};

}  // namespace boundscope::ui
