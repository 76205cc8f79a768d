#pragma once

#include <QFont>
#include <QSet>

#include "ui/charts/chart_data.hpp"
#include "ui/common/theme.hpp"

class QPainter;

namespace boundscope::ui {

/// One entry per group of series. Qt's own legend cuts names short; this one wraps.
class Legend {
public:
    void lay_out(const QList<Series>& series, const QFont& font, double width);
    double height() const { return entries_.empty() ? 0.0 : entries_.back().area.bottom(); }
    /// Empty between entries.
    QString group_at(QPointF position) const;
    QPointF position_of(const QString& group) const;
    void paint(QPainter& painter, const Ink& ink, const QSet<QString>& hidden_groups) const;

private:
    struct Entry {
        Series look;
        QRectF area;
    };
    std::vector<Entry> entries_;
};

void paint_point(QPainter& painter, QPointF at, double radius, const Series& series, const QColor& colour);
QPen pen_of(const Series& series, const Ink& ink);

}  // namespace boundscope::ui
