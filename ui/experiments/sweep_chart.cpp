#include "ui/experiments/sweep_chart.hpp"

#include <cmath>

#include "core/run/value_text.hpp"
#include "ui/common/text.hpp"
#include "ui/common/theme.hpp"

namespace boundscope::ui {
namespace {

/// Apart from the solver's colour, also for those who confuse red and green.
constexpr QRgb unchanged_colour = 0x2B7BBA;
constexpr QRgb change_colour = 0x8A8F98;

bool is_finite_value(std::optional<double> value) {
    return value && std::isfinite(*value);
}

/// A line breaks off where a point has no value, since nothing is known across it.
template <class Add>
void add_in_pieces(ChartData& data, const Series& look, const std::vector<SweepPoint>& points,
                   const Add& add) {
    Series piece = look;
    for (const SweepPoint& point : points) {
        if (!add(piece, point) && !piece.points.isEmpty()) data.series.push_back(std::exchange(piece, look));
    }
    if (!piece.points.isEmpty()) data.series.push_back(piece);
}

template <class Value>
void add_line(ChartData& data, const Series& look, const std::vector<SweepPoint>& points,
              const Value& value_of) {
    add_in_pieces(data, look, points, [&](Series& piece, const SweepPoint& point) {
        const std::optional<double> value = value_of(point);
        if (is_finite_value(value)) piece.points.push_back({point.at, *value});
        return is_finite_value(value);
    });
}

std::optional<Range> range_of_values(const ChartData& data) {
    std::optional<Range> range;
    for (const Series& series : data.series) {
        for (const QPointF& point : series.points) {
            range = Range{std::min(point.y(), range ? range->low : point.y()),
                          std::max(point.y(), range ? range->high : point.y())};
        }
    }
    return range;
}

void add_guides(ChartData& data, const SweepFigure& figure, Range values) {
    if (values.span() == 0.0) {
        const double room = 0.05 * std::max(std::abs(values.high), 1.0);
        values = {values.low - room, values.high + room};
    }
    const double height = values.span();
    const double top = values.high + 0.08 * height;
    for (int count = 0; const ActionChange& change : action_changes(figure.points)) {
        // A hair narrower than its step, so that two in a row are seen as two.
        const double inset = 0.015 * std::abs(change.to - change.from);
        const double from = std::min(change.from, change.to) + inset;
        const double to = std::max(change.from, change.to) - inset;
        Series shade{.name = "First action changes",
                     .colour = QColor(change_colour),
                     .mark = Mark::Band,
                     .points = {{from, top}, {to, top}},
                     .other_edge = {{from, values.low}, {to, values.low}},
                     .group = "First action changes",
                     .is_guide = true};
        data.series.push_front(shade);
        // Neighbours take turns at three heights, so that their words do not meet.
        shade.mark = Mark::Points;
        shade.points = {{0.5 * (from + to), top - 0.08 * height * (count++ % 3)}};
        shade.other_edge.clear();
        shade.labels = {qs(change.before) + " → " + qs(change.after) + (change.is_proven ? "" : " ?")};
        data.series.push_back(shade);
    }
    const std::optional<Range>& axis = figure.x.fit;
    if (figure.present && axis && *figure.present >= axis->low && *figure.present <= axis->high) {
        data.series.push_back({.name = "As it is",
                               .colour = {},
                               .mark = Mark::Dotted,
                               .points = {{*figure.present, values.low}, {*figure.present, top}},
                               .group = "As it is",
                               .width = 1.0,
                               .is_guide = true});
    }
}

}  // namespace

ChartData sweep_chart(const SweepFigure& figure) {
    ChartData data{figure.x, {figure.value_title}, {}};
    std::vector<SweepPoint> points = figure.points;
    if (figure.live) points.push_back(*figure.live);
    for (const double place : figure.places) {
        if (std::ranges::count(points, place, &SweepPoint::at) == 0) points.push_back({place});
    }
    std::ranges::sort(points, {}, &SweepPoint::at);
    const auto solved =
        std::ranges::find_if(points, [](const SweepPoint& point) { return point.stop.has_value(); });
    const ValueKind values = solved == points.end() ? ValueKind::Reward : solved->values;
    const QColor colour = colour_of(BoundKind::Fib, default_solver);
    const auto edge = [&](const QString& name, Rounding rounding) {
        return Series{.name = name,
                      .colour = colour,
                      .mark = Mark::PointsOnLine,
                      .group = "Optimum",
                      .rounding = rounding};
    };
    add_line(data, edge("Upper bound", Rounding::Up), points,
             [](const SweepPoint& one) { return one.interval.upper; });
    add_line(data, edge("Lower bound", Rounding::Down), points,
             [](const SweepPoint& one) { return one.interval.lower; });
    add_in_pieces(
        data, {.name = "Optimum", .colour = colour, .mark = Mark::Band, .group = "Optimum", .is_guide = true},
        points, [](Series& piece, const SweepPoint& point) {
            if (!is_finite_value(point.interval.lower) || !is_finite_value(point.interval.upper))
                return false;
            piece.points.push_back({point.at, *point.interval.upper});
            piece.other_edge.push_back({point.at, *point.interval.lower});
            return true;
        });
    add_line(data,
             {.name = "Unchanged policy",
              .colour = QColor(unchanged_colour),
              .mark = Mark::PointsOnLine,
              .group = "Unchanged policy",
              .width = 1.5,
              .rounding = values == ValueKind::Cost ? Rounding::Up : Rounding::Down},
             points, [](const SweepPoint& one) { return one.unchanged; });
    if (const std::optional<Range> range = range_of_values(data)) add_guides(data, figure, *range);
    data.key =
        "The bounds are certified at the points; the lines only join them. A ? marks a change that is not "
        "proven.";
    return data;
}

}  // namespace boundscope::ui
