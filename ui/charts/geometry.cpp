#include "ui/charts/geometry.hpp"

#include <algorithm>
#include <cmath>

#include "ui/common/text.hpp"

namespace boundscope::ui {
namespace {

constexpr double off_the_log_axis = -400.0;

Scale fitted_scale(const AxisSpec& axis, const std::vector<double>& values) {
    Scale scale{axis.is_log, {}};
    if (!axis.categories.isEmpty()) return {false, {-0.6, static_cast<double>(axis.categories.size()) - 0.4}};
    std::vector<double> coordinates;
    for (const double value : axis.fit ? std::vector{axis.fit->low, axis.fit->high} : values) {
        if (std::isfinite(value) && (value > 0.0 || !axis.is_log))
            coordinates.push_back(scale.to_axis(value));
    }
    if (coordinates.empty()) return scale;
    const auto [low, high] = std::ranges::minmax(coordinates);
    const bool is_flat = high - low <= 1e-11 * std::max(std::abs(low), std::abs(high));
    const double margin = is_flat ? std::max(0.05 * std::abs(low), axis.is_log || low == 0.0 ? 0.5 : 0.0)
                                  : (axis.fit ? 0.0 : 0.05 * (high - low));
    scale.range = {low - margin, high + margin};
    return scale;
}

std::vector<Tick> even_ticks(const Scale& scale, int wanted) {
    const double low = scale.from_axis(scale.range.low);
    const double high = scale.from_axis(scale.range.high);
    const double rough = (high - low) / wanted;
    const double power = std::pow(10.0, std::floor(std::log10(rough)));
    const double step = power * (rough < 1.5 * power   ? 1
                                 : rough < 3.5 * power ? 2
                                 : rough < 7.5 * power ? 5
                                                       : 10);
    const int digits = std::clamp(2 + static_cast<int>(std::log10(std::max(-low, high) / step)), 6, 15);
    std::vector<Tick> ticks;
    const double first = std::ceil(low / step - 1e-9);
    for (int i = 0; i < 50 && (first + i) * step <= high + 1e-9 * step; ++i) {
        const double value = (first + i) * step;
        ticks.push_back({std::clamp(scale.to_axis(value), scale.range.low, scale.range.high),
                         qs(rounded_text(value, digits))});
    }
    return ticks;
}

QPointF point_at_x(QPointF from, QPointF to, double x) {
    if (std::isinf(from.y()) || std::isinf(to.y())) return {x, std::isinf(from.y()) ? from.y() : to.y()};
    return {x, from.y() + (to.y() - from.y()) * (x - from.x()) / (to.x() - from.x())};
}

QPointF point_at_y(QPointF from, QPointF to, double y) {
    return {from.x() + (to.x() - from.x()) * (y - from.y()) / (to.y() - from.y()), y};
}

}  // namespace

double Scale::to_axis(double value) const {
    if (!is_log) return value;
    return value > 0.0 ? std::log10(value) : off_the_log_axis;
}

double Scale::from_axis(double coordinate) const {
    return is_log ? std::pow(10.0, coordinate) : coordinate;
}

Viewport fitted_viewport(const ChartData& data, const QSet<QString>& hidden_groups) {
    std::vector<double> xs;
    std::vector<double> ys;
    for (const Series& series : data.series) {
        if (hidden_groups.contains(series.group)) continue;
        for (const QList<QPointF>* points : {&series.points, &series.other_edge}) {
            for (const QPointF point : *points) {
                xs.push_back(point.x());
                ys.push_back(point.y());
            }
        }
    }
    return {fitted_scale(data.x, xs), fitted_scale(data.y, ys)};
}

std::vector<Tick> ticks_for(const Scale& scale, int wanted) {
    wanted = std::max(wanted, 2);
    const double decades = scale.range.span();
    if (!scale.is_log || decades < 0.8) return even_ticks(scale, wanted);
    const auto stride = static_cast<int>(std::ceil(decades / wanted));
    std::vector<Tick> ticks;
    for (auto exponent = static_cast<int>(std::floor(scale.range.low)); exponent <= scale.range.high;
         ++exponent) {
        for (const double factor : {1.0, 2.0, 5.0}) {
            const double coordinate = exponent + std::log10(factor);
            const bool is_wanted =
                factor == 1.0 ? exponent % stride == 0 : 3 * decades <= wanted + 1 || decades < 1.5;
            if (!is_wanted || coordinate < scale.range.low || coordinate > scale.range.high) continue;
            ticks.push_back({coordinate, qs(rounded_text(factor * std::pow(10.0, exponent), 6))});
        }
    }
    return ticks;
}

QList<QPointF> visible_line(const QList<QPointF>& points, bool is_stepped, const Viewport& view,
                            QSizeF pixels) {
    const Range x = view.x.range;
    const double column = x.span() / std::max(pixels.width(), 1.0);
    QList<QPointF> line;
    const auto keep = [&](QPointF point) {
        const qsizetype count = line.size();
        const bool is_crowded = count >= 2 && point.x() - line[count - 2].x() < column;
        const bool is_level =
            count >= 2 && point.y() == line[count - 1].y() && point.y() == line[count - 2].y();
        if (is_crowded || is_level) line.pop_back();
        line.push_back(point);
    };
    const auto add_segment = [&](QPointF from, QPointF to) {
        if (to.x() < x.low || from.x() > x.high) return;
        if (line.isEmpty()) keep(from.x() < x.low ? point_at_x(from, to, x.low) : from);
        keep(to.x() > x.high ? point_at_x(from, to, x.high) : to);
    };
    for (qsizetype i = 1; i < points.size(); ++i) {
        const QPointF from = view.to_axes(points[i - 1]);
        const QPointF to = view.to_axes(points[i]);
        const QPointF corner = is_stepped ? QPointF(to.x(), from.y()) : to;
        add_segment(from, corner);
        if (corner.y() != to.y()) add_segment(corner, to);
    }
    return line;
}

QList<QList<QPointF>> inside_stretches(const QList<QPointF>& line, Range y) {
    QList<QList<QPointF>> stretches;
    bool is_open = false;
    for (qsizetype i = 1; i < line.size(); ++i) {
        const QPointF from = line[i - 1];
        const QPointF to = line[i];
        if (!std::isfinite(from.y()) || !std::isfinite(to.y())) {
            is_open = false;
            continue;
        }
        if (std::max(from.y(), to.y()) < y.low || std::min(from.y(), to.y()) > y.high) continue;
        const auto inside = [&](QPointF end) {
            const double clamped = std::clamp(end.y(), y.low, y.high);
            return clamped == end.y() ? end : point_at_y(from, to, clamped);
        };
        if (!is_open) stretches.push_back({inside(from)});
        stretches.back().push_back(inside(to));
        is_open = to.y() >= y.low && to.y() <= y.high;
    }
    return stretches;
}

std::optional<QPointF> reading_at(const Series& series, double x) {
    const QList<QPointF>& points = series.points;
    if (points.isEmpty() || x < points.front().x() || (x > points.back().x() && !series.is_stepped))
        return std::nullopt;
    const auto later = std::ranges::upper_bound(points, x, {}, &QPointF::x);
    const QPointF earlier = *std::prev(later);
    if (series.is_stepped) return QPointF(x, earlier.y());
    return later != points.end() && later->x() - x < x - earlier.x() ? *later : earlier;
}

int digits_to_separate(std::vector<double> values) {
    std::ranges::sort(values);
    int digits = 4;
    for (std::size_t i = 1; i < values.size(); ++i) {
        const double size = std::max(std::abs(values[i]), std::abs(values[i - 1]));
        const double difference = values[i] - values[i - 1];
        if (difference > 1e-10 * size)
            digits = std::max(digits, 2 + static_cast<int>(std::ceil(std::log10(size / difference))));
    }
    return std::min(digits, 11);
}

}  // namespace boundscope::ui
