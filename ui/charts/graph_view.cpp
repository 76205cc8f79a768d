#include "ui/charts/graph_view.hpp"

#include <QMouseEvent>
#include <QPainter>
#include <QProcess>
#include <cmath>

#include "core/support/atomic_file.hpp"
#include "ui/common/dialogs.hpp"
#include "ui/common/text.hpp"

namespace boundscope::ui {
namespace {

/// Graphviz draws in this colour, which is then swapped for the theme's.
constexpr const char* stand_in_colour = "#010101";

QByteArray laid_out(const std::string& dot, const std::stop_token& stop) {
    QStringList arguments{"-Tsvg", "-Gbgcolor=transparent"};
    for (const char* option : {"-Ncolor=", "-Nfontcolor=", "-Ecolor=", "-Efontcolor="})
        arguments.push_back(QString(option) + stand_in_colour);
    QProcess process;
    process.start("dot", arguments);
    if (!process.waitForStarted())
        throw std::runtime_error("Graphviz is needed to draw graphs. Install the package graphviz.");
    process.write(QByteArray::fromStdString(dot));
    process.closeWriteChannel();
    while (process.state() != QProcess::NotRunning && !process.waitForFinished(50)) {
        if (stop.stop_requested()) process.kill();
    }
    if (process.exitStatus() != QProcess::NormalExit || process.exitCode() != 0) {
        throw std::runtime_error("Graphviz could not lay the graph out. " +
                                 process.readAllStandardError().left(200).toStdString());
    }
    return process.readAllStandardOutput().replace("=\"transparent\"", "=\"none\"");
}

}  // namespace

GraphView::GraphView(const QString& file_name) : Canvas(file_name), message_("No graph yet.") {
    connect(&job_, &Job::failed, this, &GraphView::show_message);
    addAction("Export as DOT…", this, [this, file_name] {
        const QString path = choose_file_to_save(this, "Export", file_name + ".dot", "Graphviz (*.dot)");
        if (!path.isEmpty())
            wait_for(this, "The graph could not be exported.",
                     [&, dot = source_.dot] { write_atomically(to_path(path), dot); });
    });
}

void GraphView::show_message(const QString& message) {
    job_.cancel();
    message_ = message;
    source_ = {};
    update();
}

void GraphView::show_graph(std::function<Source(const std::stop_token&)> make) {
    show_message("Laying the graph out…");
    job_.start(
        [make = std::move(make)](const JobContext& context) {
            Source source = make(context.stop());
            QByteArray svg = laid_out(source.dot, context.stop());
            return std::pair(std::move(source), std::move(svg));
        },
        [this](std::pair<Source, QByteArray> result) {
            std::tie(source_, svg_) = std::move(result);
            message_.clear();
            rendered_colour_ = QColor();
            zoom_ = 1.0;
            shift_ = {};
            update();
        });
}

QSvgRenderer& GraphView::renderer_for(const Ink& ink) const {
    if (std::exchange(rendered_colour_, ink.text) != ink.text) {
        renderer_.load(QByteArray(svg_).replace(QByteArray("=\"") + stand_in_colour,
                                                "=\"" + ink.text.name().toLatin1()));
    }
    return renderer_;
}

QSize GraphView::export_size() const {
    const QSize natural = has_graph() ? renderer_for(current_ink()).defaultSize() : QSize(300, 100);
    return natural.scaled(natural.boundedTo({2400, 2400}), Qt::KeepAspectRatio).expandedTo({16, 16});
}

void GraphView::paint_for_export(QPainter& painter) const {
    const QRectF whole({}, export_size());
    if (has_graph()) renderer_for(Ink::of(Theme::Light)).render(&painter, whole);
}

std::function<TextTable()> GraphView::data_exporter() const {
    return [edges = source_.edges] { return edges; };
}

void GraphView::draw(QPainter& painter, const QRectF& area, const Ink& ink) const {
    if (!has_graph()) {
        painter.setPen(ink.faint);
        return painter.drawText(area.adjusted(16, 0, -16, 0), Qt::AlignCenter | Qt::TextWordWrap, message_);
    }
    QSvgRenderer& renderer = renderer_for(ink);
    const QSizeF natural = renderer.defaultSize();
    QRectF target(
        {},
        natural.scaled((area.size() - QSizeF(16, 16)).boundedTo(1.1 * natural), Qt::KeepAspectRatio) * zoom_);
    target.moveCenter(area.center() + shift_);
    renderer.render(&painter, target);
}

void GraphView::wheelEvent(QWheelEvent* event) {
    const double factor =
        std::clamp(zoom_ * std::pow(1.25, event->angleDelta().y() / 120.0), 0.5, 40.0) / zoom_;
    const QPointF pointer = event->position() - QRectF(rect()).center();
    shift_ = pointer + (shift_ - pointer) * factor;
    zoom_ *= factor;
    update();
}

void GraphView::mousePressEvent(QMouseEvent* event) {
    dragged_from_ = event->position();
}

void GraphView::mouseMoveEvent(QMouseEvent* event) {
    shift_ += event->position() - std::exchange(dragged_from_, event->position());
    update();
}

void GraphView::mouseDoubleClickEvent(QMouseEvent* /*event*/) {
    zoom_ = 1.0;
    shift_ = {};
    update();
}

}  // namespace boundscope::ui
