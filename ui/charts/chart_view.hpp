#pragma once

#include <QGraphicsView>
#include <QSet>

#include "ui/charts/chart_data.hpp"
#include "ui/charts/figure.hpp"

namespace boundscope::ui {

class Plot;

/// A chart to explore. Dragging zooms to a box and the wheel zooms about the pointer; Shift or the middle
/// button pans; a double click resets; the legend shows and hides. The keys +, -, arrows and Home do the
/// same.
class ChartView : public QGraphicsView, public Figure {
    Q_OBJECT

public:
    explicit ChartView(const QString& file_name);

    /// The user's zoom survives, unless the axes have changed their meaning.
    void set_data(ChartData data);
    const ChartData& data() const { return data_; }
    const Viewport& shown_viewport() const { return view_; }
    void reset_zoom();
    /// Fades all curves but those of this group or name, as pointing at the legend does. An empty one fades
    /// none.
    void bring_forward(const QString& group);
    const QString& forward_group() const { return forward_group_; }
    /// Where a group is in the legend.
    QPointF legend_position_of(const QString& group) const;
    /// Names a point of a scatter in the readout.
    void set_point_namer(std::function<QString(qsizetype point)> namer) { point_namer_ = std::move(namer); }
    /// Where a value is on the widget.
    QPointF position_of(QPointF value) const;

    QString export_title() const override { return figure_subject(this); }
    QString export_key() const override { return data_.key; }
    void paint_for_export(QPainter& painter) const override;
    std::function<TextTable()> data_exporter() const override;

signals:
    void clicked(int series_id, qsizetype point);

protected:
    void resizeEvent(QResizeEvent* event) override;
    void changeEvent(QEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void mouseDoubleClickEvent(QMouseEvent* event) override;
    void leaveEvent(QEvent* event) override;
    void drawForeground(QPainter* painter, const QRectF& area) override;

private:
    struct Hit {
        const Series* series = nullptr;
        qsizetype point = 0;
    };

    void redraw();
    /// Shows what now lies in this rectangle of the widget.
    void zoom_to(const QRectF& pixels);
    void zoom_about(QPointF pixels, double factor);
    QList<Series> shown_series() const;
    Hit hit_at(QPointF pixels) const;

    Plot* plot_;
    ChartData data_;
    Viewport view_;
    bool is_zoomed_ = false;
    QSet<QString> hidden_groups_;
    QString forward_group_;
    std::function<QString(qsizetype)> point_namer_;
    std::optional<QPointF> pointer_;
    std::optional<QPointF> pressed_at_;
    bool is_panning_ = false;
};

}  // namespace boundscope::ui
