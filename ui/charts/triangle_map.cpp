#include "ui/charts/triangle_map.hpp"

#include <QMouseEvent>
#include <QPainter>
#include <QToolTip>
#include <cmath>

#include "core/support/numbers.hpp"
#include "ui/common/text.hpp"

namespace boundscope::ui {
namespace {

constexpr double scale_room = 110.0;

/// Dark blue through green to yellow: its lightness rises evenly, for every kind of colour vision.
QColor heat_colour(double share) {
    constexpr std::array<QRgb, 5> stops{0x440154, 0x3B528B, 0x21918C, 0x5EC962, 0xFDE725};
    const double place = std::clamp(share, 0.0, 0.9999) * (stops.size() - 1);
    const auto stop = static_cast<std::size_t>(place);
    const auto blend = [&](int (*channel)(QRgb)) {
        return static_cast<int>(std::lerp(channel(stops.at(stop)), channel(stops.at(stop + 1)),
                                          place - static_cast<double>(stop)));
    };
    return {blend(qRed), blend(qGreen), blend(qBlue)};
}

/// Bottom left, bottom right and top.
std::array<QPointF, 3> corners_in(const QRectF& area) {
    const QRectF room = area.adjusted(20, 48, -scale_room, -28);
    const double side = std::max(std::min(room.width(), room.height() / 0.866), 10.0);
    const QPointF foot(room.center().x(), room.center().y() + 0.433 * side);
    return {foot - QPointF(side / 2, 0), foot + QPointF(side / 2, 0), foot - QPointF(0, 0.866 * side)};
}

QPointF place_of(const TriangleSample& sample, const std::array<QPointF, 3>& corners) {
    return (corners[0] * sample[0] + corners[1] * sample[1] + corners[2] * sample[2]) / TriangleMap::steps;
}

/// Calls visit(corners) for each small triangle of the grid with this stride.
template <class Visit>
void for_each_facet(Index stride, Visit visit) {
    const auto at = [](Index first, Index second) {
        return TriangleSample{first, second, TriangleMap::steps - first - second};
    };
    for (Index i = 0; i < TriangleMap::steps; i += stride) {
        for (Index j = 0; i + j < TriangleMap::steps; j += stride) {
            visit(std::array{at(i, j), at(i + stride, j), at(i, j + stride)});
            if (i + j + stride < TriangleMap::steps)
                visit(std::array{at(i + stride, j + stride), at(i + stride, j), at(i, j + stride)});
        }
    }
}

}  // namespace

TriangleMap::TriangleMap(const QString& file_name) : Canvas(file_name) {
    setMouseTracking(true);
}

void TriangleMap::reset(const QString& quantity, const std::array<QString, 3>& corners) {
    quantity_ = quantity;
    corners_ = corners;
    values_.clear();
    classes_.clear();
    update();
}

void TriangleMap::set_value(const TriangleSample& sample, double value) {
    values_[sample] = value;
    update();
}

void TriangleMap::set_class(const TriangleSample& sample, Index number, const Class& look) {
    classes_[number] = look;
    set_value(sample, number);
}

std::function<TextTable()> TriangleMap::data_exporter() const {
    return [quantity = quantity_, corners = corners_, values = values_, classes = classes_] {
        TextTable table{{corners[0].toStdString(), corners[1].toStdString(), corners[2].toStdString(),
                         quantity.toStdString()},
                        {}};
        const auto share = [](Index count) { return exact_text(static_cast<double>(count) / steps); };
        for (const auto& [at, value] : values)
            table.add_row({share(at[0]), share(at[1]), share(at[2]),
                           classes.empty() ? exact_text(value) : classes.at(value).name.toStdString()});
        return table;
    };
}

void TriangleMap::draw(QPainter& painter, const QRectF& area, const Ink& ink) const {
    const std::array<QPointF, 3> corners = corners_in(area);
    double low = 0.0;
    double high = 1e-12;
    for (const auto& [sample, value] : values_) {
        if (!std::isfinite(value)) continue;
        low = std::min(low, value);
        high = std::max(high, value);
    }
    // The finest grid whose samples have all arrived.
    Index stride = 1;
    while (stride <= steps && values_.size() < (steps / stride + 1) * (steps / stride + 2) / 2) stride *= 2;
    for_each_facet(std::min(stride, steps), [&](const std::array<TriangleSample, 3>& facet) {
        QPolygonF outline;
        for (const TriangleSample& sample : facet) outline.push_back(place_of(sample, corners));
        const QColor colour = stride > steps ? ink.grid : facet_colour(facet, low, high, ink);
        painter.setPen(QPen(colour, 0.8));
        painter.setBrush(colour);
        painter.drawPolygon(outline);
    });
    painter.setPen(ink.text);
    painter.drawText(area.adjusted(12, 6, 0, 0), Qt::AlignTop, quantity_);
    const double width = std::max((corners[1].x() - corners[0].x()) / 2 + 10, 60.0);
    const auto name = [&](std::size_t i) {
        return painter.fontMetrics().elidedText(corners_.at(i), Qt::ElideMiddle, static_cast<int>(width));
    };
    painter.drawText(QRectF(corners[0].x() - 14, corners[0].y() + 4, width, 22), Qt::AlignLeft, name(0));
    painter.drawText(QRectF(corners[1].x() + 14 - width, corners[1].y() + 4, width, 22), Qt::AlignRight,
                     name(1));
    painter.drawText(QRectF(corners[2].x() - width, corners[2].y() - 24, 2 * width, 22),
                     Qt::AlignHCenter | Qt::AlignBottom, name(2));
    if (!classes_.empty()) {
        const double left = corners[2].x() + 0.6 * (corners[1].x() - corners[2].x()) + 10;
        return draw_classes(painter,
                            {QPointF(left, corners[2].y()), QPointF(area.right() - 4, corners[1].y())}, ink);
    }
    if (!values_.empty())
        draw_scale(
            painter,
            {QPointF(corners[1].x() + 24, corners[2].y()), QPointF(corners[1].x() + 38, corners[1].y())}, low,
            high, ink);
}

QColor TriangleMap::facet_colour(const std::array<TriangleSample, 3>& facet, double low, double high,
                                 const Ink& ink) const {
    std::array<double, 3> at{};
    std::ranges::transform(facet, at.begin(),
                           [&](const TriangleSample& sample) { return values_.at(sample); });
    if (!classes_.empty()) {
        const QColor colour = classes_.at(at[1] == at[2] ? at[1] : at[0]).colour;
        return colour.isValid() ? colour : ink.grid;
    }
    const double mean = (at[0] + at[1] + at[2]) / 3;
    return std::isfinite(mean) ? heat_colour((mean - low) / (high - low)) : ink.grid;
}

void TriangleMap::draw_classes(QPainter& painter, const QRectF& area, const Ink& ink) const {
    QRectF line(area.topLeft(), QSizeF(area.width(), painter.fontMetrics().height() + 3));
    for (const auto& [number, look] : classes_) {
        painter.fillRect(QRectF(line.left(), line.center().y() - 5, 14, 10),
                         look.colour.isValid() ? look.colour : ink.grid);
        painter.drawText(line.adjusted(20, 0, 0, 0), Qt::AlignVCenter,
                         painter.fontMetrics().elidedText(look.name, Qt::ElideMiddle,
                                                          static_cast<int>(line.width()) - 20));
        line.translate(0, line.height());
    }
}

void TriangleMap::draw_scale(QPainter& painter, const QRectF& area, double low, double high,
                             const Ink& ink) const {
    QLinearGradient gradient(area.bottomLeft(), area.topLeft());
    painter.setPen(ink.faint);
    for (const double share : {0.0, 0.25, 0.5, 0.75, 1.0}) {
        gradient.setColorAt(share, heat_colour(share));
        const double value = std::lerp(low, high, share);
        painter.drawText(
            QRectF(area.right() + 5, area.bottom() - share * area.height() - 10, 80, 20), Qt::AlignVCenter,
            qs(rounded_text(std::abs(value) < 1e-9 * (high - low) || high - low < 1e-11 ? 0.0 : value, 3)));
    }
    painter.fillRect(area, gradient);
}

std::optional<TriangleSample> TriangleMap::sample_at(QPointF position) const {
    const std::array<QPointF, 3> corners = corners_in(rect());
    std::optional<TriangleSample> nearest;
    double least = 18.0;
    for (const auto& [sample, value] : values_) {
        const double distance = (place_of(sample, corners) - position).manhattanLength();
        if (distance >= least) continue;
        least = distance;
        nearest = sample;
    }
    return nearest;
}

void TriangleMap::mouseMoveEvent(QMouseEvent* event) {
    const std::optional<TriangleSample> sample = sample_at(event->position());
    if (!sample) return QToolTip::hideText();
    QString text = classes_.empty() ? quantity_ + " = " + figure(rounded_text(values_.at(*sample), 5))
                                    : classes_.at(values_.at(*sample)).name;
    for (std::size_t i = 0; i < 3; ++i)
        text +=
            '\n' + qs(rounded_text(static_cast<double>(sample->at(i)) / steps, 3)) + " × " + corners_.at(i);
    QToolTip::showText(event->globalPosition().toPoint(), as_tooltip(text), this);
}

void TriangleMap::mouseReleaseEvent(QMouseEvent* event) {
    const std::optional<TriangleSample> sample = sample_at(event->position());
    if (sample && event->button() == Qt::LeftButton) emit clicked(*sample);
}

}  // namespace boundscope::ui
