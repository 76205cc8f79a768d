#include "ui/charts/chart_view.hpp"

#include <QApplication>
#include <QMouseEvent>
#include <cmath>

#include "ui/charts/geometry.hpp"
#include "ui/charts/plot.hpp"
#include "ui/charts/readout.hpp"
#include "ui/common/text.hpp"

namespace boundscope::ui {
namespace {

constexpr double click_reach = 9.0;

bool is_usable(const Scale& scale) {
    const double size = std::max(std::abs(scale.range.low), std::abs(scale.range.high));
    return scale.range.span() > std::max(1e-10 * size, 1e-11) && size < (scale.is_log ? 100.0 : 1e100);
}

}  // namespace

ChartView::ChartView(const QString& file_name) : plot_(new Plot) {
    setScene(new QGraphicsScene(this));
    scene()->setItemIndexMethod(QGraphicsScene::NoIndex);
    scene()->addItem(plot_);
    setFrameShape(NoFrame);
    setRenderHint(QPainter::Antialiasing);
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    setVerticalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    setViewportUpdateMode(FullViewportUpdate);
    setMinimumSize(200, 130);
    setInteractive(false);
    setAcceptDrops(false);
    viewport()->setMouseTracking(true);
    addAction("Reset zoom", this, &ChartView::reset_zoom);
    add_figure_actions(this, *this, file_name);
}

void ChartView::set_data(ChartData data) {
    const auto is_same = [](const AxisSpec& a, const AxisSpec& b) {
        return a.title == b.title && a.is_log == b.is_log;
    };
    is_zoomed_ = is_zoomed_ && is_same(data.x, data_.x) && is_same(data.y, data_.y);
    data_ = std::move(data);
    redraw();
}

void ChartView::reset_zoom() {
    is_zoomed_ = false;
    redraw();
}

void ChartView::redraw() {
    if (!is_zoomed_) view_ = fitted_viewport(data_, hidden_groups_);
    setSceneRect(viewport()->rect());
    plot_->show_data(data_, view_, hidden_groups_, current_ink(), viewport()->size(), forward_group_);
}

void ChartView::bring_forward(const QString& group) {
    if (std::exchange(forward_group_, group) != group) redraw();
}

QPointF ChartView::legend_position_of(const QString& group) const {
    return plot_->own_legend().position_of(group);
}

QPointF ChartView::position_of(QPointF value) const {
    return plot_->to_pixels(view_.to_axes(value));
}

void ChartView::zoom_to(const QRectF& pixels) {
    const QPointF low = plot_->to_axes(pixels.bottomLeft());
    const QPointF high = plot_->to_axes(pixels.topRight());
    Viewport zoomed = view_;
    if (data_.x.categories.isEmpty()) zoomed.x.range = {low.x(), high.x()};
    zoomed.y.range = {low.y(), high.y()};
    if (!is_usable(zoomed.x) || !is_usable(zoomed.y)) return;
    view_ = zoomed;
    is_zoomed_ = true;
    redraw();
}

void ChartView::zoom_about(QPointF pixels, double factor) {
    const QRectF area = plot_->plotArea();
    zoom_to({pixels + (area.topLeft() - pixels) * factor, area.size() * factor});
}

QList<Series> ChartView::shown_series() const {
    QList<Series> shown = data_.series;
    shown.removeIf([this](const Series& series) { return hidden_groups_.contains(series.group); });
    return shown;
}

ChartView::Hit ChartView::hit_at(QPointF pixels) const {
    Hit hit;
    double nearest = click_reach;
    const auto consider = [&](const Series& series, qsizetype point, double distance) {
        if (!(distance <= nearest)) return;
        nearest = distance;
        hit = {&series, point};
    };
    for (const Series& series : data_.series) {
        if (hidden_groups_.contains(series.group) || series.is_guide || series.mark == Mark::Band) continue;
        if (series.mark == Mark::Points || series.mark == Mark::Bars) {
            for (qsizetype i = 0; i < series.points.size(); ++i) {
                const QPointF offset = position_of(series.points[i]) - pixels;
                consider(series, i,
                         series.mark == Mark::Bars ? std::abs(offset.x()) / 5 : offset.manhattanLength());
            }
        } else if (const auto reading = reading_at(series, view_.x.from_axis(plot_->to_axes(pixels).x()))) {
            consider(series,
                     std::ranges::lower_bound(series.points, reading->x(), {}, &QPointF::x) -
                         series.points.begin(),
                     std::abs(position_of(*reading).y() - pixels.y()));
        }
    }
    return hit;
}

void ChartView::resizeEvent(QResizeEvent* event) {
    QGraphicsView::resizeEvent(event);
    redraw();
}

void ChartView::changeEvent(QEvent* event) {
    QGraphicsView::changeEvent(event);
    if (event->type() == QEvent::PaletteChange) redraw();
}

void ChartView::wheelEvent(QWheelEvent* event) {
    zoom_about(event->position(), std::pow(0.8, event->angleDelta().y() / 120.0));
}

void ChartView::keyPressEvent(QKeyEvent* event) {
    const QRectF area = plot_->plotArea();
    switch (event->key()) {
        case Qt::Key_Plus:
        case Qt::Key_Equal:
            return zoom_about(area.center(), 0.8);
        case Qt::Key_Minus:
            return zoom_about(area.center(), 1.25);
        case Qt::Key_Left:
            return zoom_to(area.translated(-40, 0));
        case Qt::Key_Right:
            return zoom_to(area.translated(40, 0));
        case Qt::Key_Up:
            return zoom_to(area.translated(0, -40));
        case Qt::Key_Down:
            return zoom_to(area.translated(0, 40));
        case Qt::Key_Home:
            return reset_zoom();
        default:
            event->ignore();
    }
}

void ChartView::mousePressEvent(QMouseEvent* event) {
    if (event->button() == Qt::RightButton) return;
    if (const QString group = plot_->own_legend().group_at(event->position()); !group.isEmpty()) {
        if (!hidden_groups_.remove(group)) hidden_groups_.insert(group);
        return redraw();
    }
    pressed_at_ = pointer_ = event->position();
    is_panning_ = event->button() == Qt::MiddleButton || event->modifiers().testFlag(Qt::ShiftModifier);
}

void ChartView::mouseMoveEvent(QMouseEvent* event) {
    pointer_ = event->position();
    const QString group = pressed_at_ ? QString() : plot_->own_legend().group_at(*pointer_);
    viewport()->setCursor(group.isEmpty() ? Qt::ArrowCursor : Qt::PointingHandCursor);
    bring_forward(group);
    if (pressed_at_ && is_panning_)
        zoom_to(plot_->plotArea().translated(*std::exchange(pressed_at_, pointer_) - *pointer_));
    viewport()->update();
}

void ChartView::mouseReleaseEvent(QMouseEvent* event) {
    const std::optional<QPointF> from = std::exchange(pressed_at_, std::nullopt);
    if (!from || is_panning_) return;
    const QRectF box = QRectF(*from, event->position()).normalized();
    viewport()->update();
    if (box.width() > 5 && box.height() > 5) return zoom_to(box);
    if (const Hit hit = hit_at(event->position()); hit.series != nullptr)
        emit clicked(hit.series->id, hit.point);
}

void ChartView::mouseDoubleClickEvent(QMouseEvent* event) {
    if (!plot_->own_legend().group_at(event->position()).isEmpty()) return mousePressEvent(event);
    reset_zoom();
}

void ChartView::leaveEvent(QEvent* /*event*/) {
    pointer_.reset();
    bring_forward({});
    viewport()->update();
}

void ChartView::drawForeground(QPainter* painter, const QRectF& /*area*/) {
    const Ink ink = current_ink();
    const QRectF area = plot_->plotArea();
    if (pointer_ && pressed_at_ && !is_panning_) {
        painter->setPen(ink.accent);
        painter->setBrush(with_alpha(ink.accent, 0.12));
        return painter->drawRect(QRectF(*pressed_at_, *pointer_).normalized());
    }
    if (!pointer_ || !area.contains(*pointer_)) return;
    painter->setFont(font());
    Readout readout =
        Readout::across(shown_series(), data_.x.title, view_.x.from_axis(plot_->to_axes(*pointer_).x()));
    if (const Hit hit = hit_at(*pointer_); hit.series != nullptr && hit.series->mark == Mark::Points) {
        const QPointF value = hit.series->points[hit.point];
        const QString x_text =
            data_.x.categories.value(std::lround(value.x()), qs(rounded_text(value.x(), 5)));
        readout = {
            point_namer_ ? point_namer_(hit.point) : data_.x.title + ' ' + x_text,
            {{hit.series->name, qs(rounded_text(value.y(), 6, hit.series->rounding)), hit.series->colour}}};
    } else if (!readout.lines.empty()) {
        painter->setPen(QPen(ink.faint, 1));
        painter->drawLine(QPointF(pointer_->x(), area.top()), QPointF(pointer_->x(), area.bottom()));
    }
    readout.paint(*painter, *pointer_, viewport()->rect(), ink);
}

void ChartView::paint_for_export(QPainter& painter) const {
    QGraphicsScene scene;
    auto* plot = new Plot;
    scene.addItem(plot);
    plot->show_data({data_.x, data_.y, shown_series()}, view_, {}, Ink::of(Theme::Light), export_size());
    const QRectF whole({}, export_size());
    scene.render(&painter, whole, whole);
}

std::function<TextTable()> ChartView::data_exporter() const {
    return [data = data_] {
        TextTable table{{"series", data.x.title.isEmpty() ? "name" : data.x.title.toStdString(),
                         data.y.title.toStdString()},
                        {}};
        for (const Series& series : data.series) {
            if (series.is_guide || series.mark == Mark::Band) continue;
            for (const QPointF point : series.points) {
                const QString x = data.x.categories.value(std::lround(point.x()), qs(exact_text(point.x())));
                // Even the shortest text that reads back the same may lie on the wrong side of a bound.
                table.add_row({series.name.toStdString(), x.toStdString(),
                               series.rounding == Rounding::Nearest
                                   ? exact_text(point.y())
                                   : rounded_text(point.y(), 15, series.rounding)});
            }
        }
        return table;
    };
}

}  // namespace boundscope::ui
