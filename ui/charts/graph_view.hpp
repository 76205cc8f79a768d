#pragma once

#include <QSvgRenderer>

#include "ui/charts/figure.hpp"
#include "ui/jobs/job.hpp"

namespace boundscope::ui {

/// A graph laid out by Graphviz. The wheel zooms, dragging pans, and a double click fits it again.
class GraphView : public Canvas {
public:
    struct Source {
        std::string dot;
        /// Its edges, for a CSV export.
        TextTable edges;
    };

    explicit GraphView(const QString& file_name);

    /// `make` runs on a worker.
    void show_graph(std::function<Source(const std::stop_token&)> make);
    void show_message(const QString& message);
    bool has_graph() const { return message_.isEmpty(); }

    QSize export_size() const override;
    void paint_for_export(QPainter& painter) const override;
    std::function<TextTable()> data_exporter() const override;

protected:
    void draw(QPainter& painter, const QRectF& area, const Ink& ink) const override;
    void wheelEvent(QWheelEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseDoubleClickEvent(QMouseEvent* event) override;

private:
    QSvgRenderer& renderer_for(const Ink& ink) const;

    Job job_;
    QString message_;
    Source source_;
    QByteArray svg_;
    mutable QSvgRenderer renderer_;
    mutable QColor rendered_colour_;
    double zoom_ = 1.0;
    QPointF shift_;
    QPointF dragged_from_;
};

}  // namespace boundscope::ui
