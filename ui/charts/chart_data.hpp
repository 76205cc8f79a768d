#pragma once

#include <QColor>
#include <QList>
#include <QPointF>
#include <QStringList>
#include <optional>

#include "core/support/numbers.hpp"

namespace boundscope::ui {

struct Range {
    double low = 0.0;
    double high = 1.0;

    double span() const { return high - low; }
    bool operator==(const Range&) const = default;
};

enum class Mark {
    Solid,
    Dashed,
    Dotted,
    Points,
    PointsOnLine,
    /// The area between `points` and `other_edge`.
    Band,
    /// From `other_edge` to `points`.
    Bars,
};

struct Series {
    QString name;
    /// An invalid one is the colour of text.
    QColor colour;
    Mark mark = Mark::Solid;
    /// Lines ascend in x.
    QList<QPointF> points = {};
    QList<QPointF> other_edge = {};
    /// The legend entry that shows and hides it. The first series of a group gives the entry its look.
    QString group = {};
    /// Whether each value holds until the next point, as a certified bound does.
    bool is_stepped = false;
    double width = 2.0;
    /// How its values are rounded when they are read out. A guide is neither read out nor exported.
    Rounding rounding = Rounding::Nearest;
    bool is_guide = false;
    /// Written beside the points.
    QStringList labels = {};
    /// The owner's number for it, which comes back with a click.
    int id = -1;
    /// Points are drawn as rings that are this much wider, so that a later series cannot hide them.
    double halo = 0.0;
};

struct AxisSpec {
    QString title;
    bool is_log = false;
    /// What is shown until the user zooms. Without one, all of the data.
    std::optional<Range> fit = {};
    /// Names for the positions 0, 1, ...
    QStringList categories = {};
    /// Whether it counts something, and so has no ticks between whole numbers.
    bool is_whole = false;
};

struct ChartData {
    AxisSpec x;
    AxisSpec y;
    QList<Series> series;
    /// Circled.
    QList<QPointF> highlights = {};
    /// What its marks mean, for an export that has to stand alone.
    QString key = {};
};

/// An axis as it is shown. Charts work in its coordinates, which for a log axis are logarithms.
struct Scale {
    bool is_log = false;
    Range range;

    /// What is not positive goes far off a log axis.
    double to_axis(double value) const;
    double from_axis(double coordinate) const;
    bool operator==(const Scale&) const = default;
};

struct Viewport {
    Scale x;
    Scale y;

    QPointF to_axes(QPointF value) const { return {x.to_axis(value.x()), y.to_axis(value.y())}; }
    bool contains(QPointF at) const {
        return at.x() >= x.range.low && at.x() <= x.range.high && at.y() >= y.range.low &&
               at.y() <= y.range.high;
    }
    bool operator==(const Viewport&) const = default;
};

}  // namespace boundscope::ui
