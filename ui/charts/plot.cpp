#include "ui/charts/plot.hpp"

#include <QApplication>
#include <QCategoryAxis>
#include <QGraphicsLayout>
#include <QLineSeries>
#include <QPainter>
#include <cmath>

#include "ui/charts/geometry.hpp"

namespace boundscope::ui {
namespace {

double opacity_of(const Series& series) {
    return series.colour.isValid() ? series.colour.alphaF() : 1.0;
}

}  // namespace

class Plot::Marks : public QGraphicsItem {
public:
    explicit Marks(Plot* plot) : QGraphicsItem(plot), plot_(plot) {
        constexpr double between_grid_and_lines = 3.5;
        setZValue(between_grid_and_lines);
    }
    QRectF boundingRect() const override { return {0, 0, 1e4, 1e4}; }
    void paint(QPainter* painter, const QStyleOptionGraphicsItem* /*option*/, QWidget* /*widget*/) override {
        plot_->paint_marks(*painter);
    }

private:
    const Plot* plot_;
};

Plot::Plot() : x_axis_(new QCategoryAxis), y_axis_(new QCategoryAxis), marks_(new Marks(this)) {
    legend()->hide();
    setBackgroundRoundness(0);
    layout()->setContentsMargins(0, 0, 0, 0);
    for (QCategoryAxis* axis : {x_axis_, y_axis_}) {
        axis->setLabelsPosition(QCategoryAxis::AxisLabelsPositionOnValue);
        axis->setTruncateLabels(false);
        axis->setLabelsFont(QApplication::font());
        axis->setTitleFont(QApplication::font());
    }
    addAxis(x_axis_, Qt::AlignBottom);
    addAxis(y_axis_, Qt::AlignLeft);
}

void Plot::show_data(const ChartData& data, const Viewport& view, const QSet<QString>& hidden_groups,
                     const Ink& ink, QSizeF size, const QString& forward_group) {
    data_ = data;
    view_ = view;
    hidden_groups_ = hidden_groups;
    ink_ = ink;
    legend_.lay_out(data.series, QApplication::font(), size.width());
    bring_forward(forward_group);
    setBackgroundBrush(ink.paper);
    setBackgroundPen(Qt::NoPen);
    setMargins({4, static_cast<int>(std::max(legend_.height() + 4, 18.0)), 8, 2});
    update_axis(x_axis_, data.x, view.x, static_cast<int>(size.width() / 95));
    update_axis(y_axis_, data.y, view.y, static_cast<int>(size.height() / 60));
    update_lines(size);
    resize(size);
    layout()->invalidate();
    layout()->activate();
    marks_->update();
}

void Plot::bring_forward(const QString& group) {
    const auto is_behind = [&group](const Series& series) {
        return (series.group.isEmpty() ? series.name : series.group) != group;
    };
    if (group.isEmpty() || hidden_groups_.contains(group) || std::ranges::all_of(data_.series, is_behind))
        return;
    std::ranges::stable_partition(data_.series, is_behind);
    for (Series& series : data_.series) {
        if (is_behind(series)) {
            series.colour = with_alpha(series.colour.isValid() ? series.colour : ink_.text, 0.18);
        } else if (series.mark != Mark::Band) {
            series.width += 1.0;
        }
    }
}

void Plot::update_axis(QCategoryAxis* axis, const AxisSpec& spec, const Scale& scale, int tick_count) {
    std::vector<Tick> ticks;
    for (const QString& name : spec.categories) ticks.push_back({static_cast<double>(ticks.size()), name});
    if (ticks.empty()) ticks = ticks_for(scale, tick_count);
    if (spec.is_whole && !scale.is_log)
        std::erase_if(ticks,
                      [](const Tick& tick) { return std::abs(std::remainder(tick.coordinate, 1.0)) > 1e-6; });
    QStringList labels;
    for (const Tick& tick : ticks) labels.push_back(tick.label.toHtmlEscaped().replace(' ', "&nbsp;"));
    if (labels != axis->categoriesLabels() || axis->min() != scale.range.low ||
        axis->max() != scale.range.high) {
        for (const QString& old : axis->categoriesLabels()) axis->remove(old);
        axis->setRange(scale.range.low, scale.range.high);
        axis->setStartValue(std::min(scale.range.low, 0.0) - scale.range.span());
        for (qsizetype i = 0; i < labels.size(); ++i)
            axis->append(labels[i], ticks[static_cast<std::size_t>(i)].coordinate);
    }
    axis->setLabelsAngle(spec.categories.size() > 6 ? -35 : 0);
    axis->setGridLineVisible(spec.categories.isEmpty() || spec.categories.size() > 6);
    axis->setTitleText(spec.title.toHtmlEscaped());
    axis->setTitleBrush(ink_.text);
    axis->setLabelsBrush(spec.categories.isEmpty() ? ink_.faint : ink_.text);
    axis->setGridLineColor(ink_.grid);
    axis->setLinePenColor(with_alpha(ink_.faint, 0.6));
}

void Plot::update_lines(QSizeF size) {
    qsizetype used = 0;
    const auto next_line = [&] {
        if (used == lines_.size()) {
            lines_.push_back(new QLineSeries);
            addSeries(lines_.back());
            lines_.back()->attachAxis(x_axis_);
            lines_.back()->attachAxis(y_axis_);
        }
        return lines_[used++];
    };
    for (const Series& series : data_.series) {
        if (hidden_groups_.contains(series.group) || series.mark == Mark::Points || series.mark >= Mark::Band)
            continue;
        for (const QList<QPointF>& stretch :
             inside_stretches(visible_line(series.points, series.is_stepped, view_, size), view_.y.range)) {
            QLineSeries* line = next_line();
            line->setPen(pen_of(series, ink_));
            line->replace(stretch);
        }
    }
    if (used == 0) next_line()->clear();  // the axes need a series to be drawn
    for (; used < lines_.size(); ++used) lines_[used]->clear();
    x_axis_->setRange(view_.x.range.low, view_.x.range.high);
    y_axis_->setRange(view_.y.range.low, view_.y.range.high);
}

QPointF Plot::to_pixels(QPointF axes) const {
    const QRectF area = plotArea();
    return {area.left() + (axes.x() - view_.x.range.low) / view_.x.range.span() * area.width(),
            area.bottom() - (axes.y() - view_.y.range.low) / view_.y.range.span() * area.height()};
}

QPointF Plot::to_axes(QPointF pixels) const {
    const QRectF area = plotArea();
    return {
        view_.x.range.low + (pixels.x() - area.left()) / std::max(area.width(), 1.0) * view_.x.range.span(),
        view_.y.range.low +
            (area.bottom() - pixels.y()) / std::max(area.height(), 1.0) * view_.y.range.span()};
}

void Plot::paint_band(QPainter& painter, const Series& series) const {
    QPolygonF outline;
    for (const QList<QPointF>* edge : {&series.points, &series.other_edge}) {
        std::ranges::reverse(outline);
        for (const QPointF point : visible_line(*edge, series.is_stepped, view_, plotArea().size())) {
            outline.push_back(
                to_pixels({point.x(), std::clamp(point.y(), view_.y.range.low, view_.y.range.high)}));
        }
    }
    painter.setPen(Qt::NoPen);
    painter.setBrush(with_alpha(ink_.readable(series.colour), 0.055 * series.width * opacity_of(series)));
    painter.setRenderHint(QPainter::Antialiasing, false);
    painter.drawPolygon(outline);
    painter.setRenderHint(QPainter::Antialiasing);
}

void Plot::paint_bars(QPainter& painter, const Series& series) const {
    const double half_width = std::min(0.3 * plotArea().width() / view_.x.range.span(), 40.0);
    for (qsizetype i = 0; i < series.points.size(); ++i) {
        const QPointF end = to_pixels(view_.to_axes(series.points[i]));
        const QPointF base = to_pixels(view_.to_axes(series.other_edge[i]));
        const QRectF bar = QRectF(end - QPointF(half_width, 0), base + QPointF(half_width, 0))
                               .normalized()
                               .adjusted(0, -0.5, 0, 0.5);
        painter.fillRect(bar & plotArea(), ink_.readable(series.colour));
        if (!plotArea().contains(end)) continue;
        const bool is_above = end.y() <= base.y();
        painter.setPen(ink_.text);
        painter.drawText(QRectF(end.x() - 80, is_above ? end.y() - 42 : end.y() + 2, 160, 40),
                         static_cast<int>(Qt::AlignHCenter | (is_above ? Qt::AlignBottom : Qt::AlignTop)),
                         series.labels.value(i));
    }
}

/// Of the points that fall on nearly the same pixel, one is drawn.
void Plot::paint_points(QPainter& painter, const Series& series) const {
    const bool is_crowd = series.points.size() > 2000;
    const double radius = series.points.size() > 50 ? (is_crowd ? 1.3 : 2.4) : 4.0;
    constexpr double grain = 1.5;
    const auto columns = static_cast<std::size_t>(size().width() / grain) + 1;
    std::vector<bool> is_taken(columns * (static_cast<std::size_t>(size().height() / grain) + 1));
    const QColor colour = with_alpha(ink_.readable(series.colour),
                                     (series.points.size() > 50 ? 0.7 : 1.0) * opacity_of(series));
    const int side = 3 + 2 * qRound(series.halo / 2);
    for (qsizetype i = 0; i < series.points.size(); ++i) {
        const QPointF axes = view_.to_axes(series.points[i]);
        if (!view_.contains(axes)) continue;
        const QPointF at = to_pixels(axes);
        const std::size_t spot = static_cast<std::size_t>(std::max(at.y(), 0.0) / grain) * columns +
                                 static_cast<std::size_t>(std::max(at.x(), 0.0) / grain);
        if (spot >= is_taken.size() || is_taken[spot]) continue;
        is_taken[spot] = true;
        if (is_crowd) {
            painter.fillRect(QRect(at.toPoint() - QPoint(side / 2, side / 2), QSize(side, side)), colour);
            continue;
        }
        paint_point(painter, at, radius, series, colour);
        if (i >= series.labels.size()) continue;
        const double width = painter.fontMetrics().horizontalAdvance(series.labels[i]);
        painter.setPen(ink_.text);
        painter.drawText(at + QPointF(at.x() + width + 8 > plotArea().right() ? -width - 7 : 7, -5),
                         series.labels[i]);
    }
}

void Plot::paint_marks(QPainter& painter) const {
    painter.setFont(QApplication::font());
    legend_.paint(painter, ink_, hidden_groups_);
    for (const Series& series : data_.series) {
        if (hidden_groups_.contains(series.group)) continue;
        if (series.mark == Mark::Band) paint_band(painter, series);
        if (series.mark == Mark::Bars) paint_bars(painter, series);
        if (series.mark == Mark::Points || series.mark == Mark::PointsOnLine) paint_points(painter, series);
    }
    painter.setPen(QPen(ink_.text, 1.5));
    painter.setBrush(Qt::NoBrush);
    for (const QPointF highlight : data_.highlights) {
        if (view_.contains(view_.to_axes(highlight)))
            painter.drawEllipse(to_pixels(view_.to_axes(highlight)), 6.5, 6.5);
    }
}

}  // namespace boundscope::ui
