#include "ui/charts/readout.hpp"

#include <QPainter>
#include <cmath>

#include "ui/charts/geometry.hpp"
#include "ui/common/text.hpp"

namespace boundscope::ui {

Readout Readout::across(const QList<Series>& series, const QString& x_title, double x) {
    std::vector<std::pair<double, const Series*>> readings;
    std::vector<double> values;
    double shown_x = x;
    for (const Series& one : series) {
        const auto reading = one.is_guide || one.mark == Mark::Points || one.mark >= Mark::Band
                                 ? std::nullopt
                                 : reading_at(one, x);
        if (!reading) continue;
        shown_x = reading->x();
        readings.emplace_back(reading->y(), &one);
        values.push_back(reading->y());
    }
    std::ranges::stable_sort(readings, std::greater(), &std::pair<double, const Series*>::first);
    const int digits = digits_to_separate(values);
    Readout readout{x_title + ": " + qs(rounded_text(shown_x, shown_x == std::floor(shown_x) ? 9 : 4)), {}};
    for (const auto& [value, one] : readings)
        readout.lines.push_back({one->name, figure(rounded_text(value, digits, one->rounding)), one->colour});
    return readout;
}

void Readout::paint(QPainter& painter, QPointF pointer, const QRectF& within, const Ink& ink) const {
    if (lines.empty()) return;
    const QFontMetricsF metrics(painter.font());
    const double line_height = metrics.height() + 1;
    double width = metrics.horizontalAdvance(title);
    for (const Line& line : lines)
        width = std::max(width, metrics.horizontalAdvance(line.name + line.value) + 30);
    QRectF box(pointer + QPointF(14, 14),
               QSizeF(width + 16, line_height * static_cast<double>(lines.size() + 1) + 10));
    if (box.right() > within.right()) box.moveLeft(std::max(pointer.x() - 14 - box.width(), within.left()));
    if (box.bottom() > within.bottom())
        box.moveTop(std::max(within.bottom() - box.height() - 2, within.top()));
    painter.setPen(with_alpha(ink.faint, 0.6));
    painter.setBrush(with_alpha(ink.paper, 0.94));
    painter.drawRoundedRect(box, 4, 4);
    QRectF row(box.left() + 8, box.top() + 5, width, line_height);
    painter.setPen(ink.faint);
    painter.drawText(row, Qt::AlignVCenter, title);
    painter.setPen(ink.text);
    for (const Line& line : lines) {
        row.translate(0, line_height);
        painter.fillRect(QRectF(row.left(), row.center().y() - 4, 8, 8), ink.readable(line.colour));
        painter.drawText(row.adjusted(14, 0, 0, 0), Qt::AlignVCenter, line.name);
        painter.drawText(row, Qt::AlignVCenter | Qt::AlignRight, line.value);
    }
}

}  // namespace boundscope::ui
