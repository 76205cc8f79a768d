#include "ui/charts/legend.hpp"

#include <QFontMetricsF>
#include <QPainter>

namespace boundscope::ui {
namespace {

constexpr double legend_margin = 12.0;
constexpr double sample_width = 20.0;
/// For the export button.
constexpr double corner_width = 26.0;

}  // namespace

QPen pen_of(const Series& series, const Ink& ink) {
    QPen pen(ink.readable(series.colour), series.width, Qt::SolidLine, Qt::FlatCap, Qt::BevelJoin);
    if (series.mark == Mark::Dashed) pen.setDashPattern({3.5, 2.0});
    if (series.mark == Mark::Dotted) pen.setDashPattern({1.2, 2.0});
    return pen;
}

void paint_point(QPainter& painter, QPointF at, double radius, const Series& series, const QColor& colour) {
    const bool is_ring = series.halo > 0.0;
    painter.setPen(is_ring ? QPen(colour, 1.3) : QPen(Qt::NoPen));
    painter.setBrush(is_ring ? QBrush() : QBrush(colour));
    painter.drawEllipse(at, radius + series.halo, radius + series.halo);
}

void Legend::lay_out(const QList<Series>& series, const QFont& font, double width) {
    const QFontMetricsF metrics(font);
    entries_.clear();
    QPointF place(legend_margin, 6.0);
    for (const Series& one : series) {
        if (one.group.isEmpty() ||
            std::ranges::any_of(entries_, [&](const Entry& entry) { return entry.look.group == one.group; }))
            continue;
        const QSizeF size(sample_width + 18.0 + metrics.horizontalAdvance(one.group), metrics.height() + 3.0);
        if (place.x() > legend_margin && place.x() + size.width() > width - corner_width)
            place = {legend_margin, place.y() + size.height()};
        entries_.push_back({one, {place, size}});
        place.rx() += size.width();
    }
}

QString Legend::group_at(QPointF position) const {
    const auto found =
        std::ranges::find_if(entries_, [&](const Entry& entry) { return entry.area.contains(position); });
    return found == entries_.end() ? QString() : found->look.group;
}

QPointF Legend::position_of(const QString& group) const {
    const auto found =
        std::ranges::find(entries_, group, [](const Entry& entry) { return entry.look.group; });
    return found == entries_.end() ? QPointF() : found->area.center();
}

void Legend::paint(QPainter& painter, const Ink& ink, const QSet<QString>& hidden_groups) const {
    for (const auto& [look, area] : entries_) {
        painter.setOpacity(hidden_groups.contains(look.group) ? 0.3 : 1.0);
        const QPointF middle(area.left() + sample_width / 2, area.center().y());
        painter.setPen(Qt::NoPen);
        painter.setBrush(with_alpha(ink.readable(look.colour), look.mark == Mark::Band ? 0.25 : 1.0));
        if (look.mark == Mark::Points || look.mark == Mark::PointsOnLine)
            paint_point(painter, middle, std::min(3.5, 6.0 - look.halo), look, ink.readable(look.colour));
        if (look.mark == Mark::Band || look.mark == Mark::Bars) {
            painter.drawRect(QRectF(area.left(), middle.y() - 5, sample_width, 10));
        } else if (look.mark != Mark::Points) {
            painter.setPen(pen_of(look, ink));
            painter.drawLine(middle - QPointF(sample_width / 2, 0), middle + QPointF(sample_width / 2, 0));
        }
        painter.setPen(ink.text);
        painter.drawText(area.adjusted(sample_width + 5, 0, 0, 0), Qt::AlignVCenter, look.group);
    }
    painter.setOpacity(1.0);
}

}  // namespace boundscope::ui
