#include "ui/charts/figure.hpp"

#include <QApplication>
#include <QBuffer>
#include <QClipboard>
#include <QFileInfo>
#include <QGridLayout>
#include <QMenu>
#include <QPainter>
#include <QPdfWriter>
#include <QSvgGenerator>
#include <QToolButton>

#include "core/support/atomic_file.hpp"
#include "ui/common/dialogs.hpp"
#include "ui/common/text.hpp"

namespace boundscope::ui {
namespace {

constexpr const char* subject_property = "figure_subject";
constexpr int caption_margin = 12;

QStringList caption_of(const Figure& figure) {
    QStringList lines{figure.export_title(), figure.export_key()};
    lines.removeAll(QString());
    return lines;
}

int caption_line_height() {
    return QFontMetrics(QApplication::font()).height() + 3;
}

QSize captioned_size(const Figure& figure) {
    constexpr int narrowest = 300;
    const auto lines = static_cast<int>(caption_of(figure).size());
    return figure.export_size().expandedTo({narrowest, 0}) +
           QSize(0, lines * caption_line_height() + caption_margin / 2);
}

/// The device has the screen's resolution, so that text is as large as it was when it was laid out.
void paint_on(QPaintDevice& device, const Figure& figure) {
    QPainter painter(&device);
    painter.setRenderHint(QPainter::Antialiasing);
    const QRect whole({}, captioned_size(figure));
    painter.fillRect(whole, Qt::white);
    const Ink ink = Ink::of(Theme::Light);
    QRect line(caption_margin, caption_margin / 2, whole.width() - 2 * caption_margin, caption_line_height());
    for (const QString& text : caption_of(figure)) {
        QFont font = QApplication::font();
        font.setBold(text == figure.export_title());
        painter.setFont(font);
        painter.setPen(font.bold() ? ink.text : ink.faint);
        painter.drawText(line, Qt::AlignVCenter,
                         painter.fontMetrics().elidedText(text, Qt::ElideMiddle, line.width()));
        line.translate(0, line.height());
    }
    painter.translate(0, line.top());
    figure.paint_for_export(painter);
}

QImage image_of(const Figure& figure) {
    constexpr int sharpness = 3;
    QImage image(captioned_size(figure) * sharpness, QImage::Format_RGB32);
    image.setDevicePixelRatio(sharpness);
    paint_on(image, figure);
    return image;
}

QByteArray vector_drawing_of(const Figure& figure, bool is_pdf) {
    const int dots_per_inch = QImage(1, 1, QImage::Format_RGB32).logicalDpiX();
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    if (is_pdf) {
        QPdfWriter pdf(&buffer);
        pdf.setCreator("Boundscope");
        pdf.setResolution(dots_per_inch);
        pdf.setPageSize(QPageSize(QSizeF(captioned_size(figure)) / dots_per_inch, QPageSize::Inch, {},
                                  QPageSize::ExactMatch));
        pdf.setPageMargins({});
        paint_on(pdf, figure);
    } else {
        QSvgGenerator svg;
        svg.setOutputDevice(&buffer);
        svg.setResolution(dots_per_inch);
        svg.setSize(captioned_size(figure));
        svg.setViewBox(QRect({}, captioned_size(figure)));
        svg.setTitle("Boundscope");
        paint_on(svg, figure);
    }
    return buffer.data();
}

}  // namespace

void set_figure_subject(QWidget* widget, const QString& subject) {
    widget->setProperty(subject_property, subject);
}

QString figure_subject(const QWidget* widget) {
    while (widget != nullptr && !widget->property(subject_property).isValid())
        widget = widget->parentWidget();
    return widget != nullptr ? widget->property(subject_property).toString() : QString();
}

std::function<void()> figure_writer(const Figure& figure, const QString& path) {
    const QString ending = QFileInfo(path).suffix().toLower();
    if (ending == "csv")
        return [path, make = figure.data_exporter()] {
            write_atomically(to_path(path), format_table(make(), TableFormat::Csv));
        };
    if (ending == "svg" || ending == "pdf") {
        return [path, bytes = vector_drawing_of(figure, ending == "pdf")] {
            write_atomically(to_path(path), bytes.toStdString());
        };
    }
    if (ending != "png") return [] { throw FileError("the name must end in .png, .svg, .pdf or .csv"); };
    return [path, image = image_of(figure)] {
        QBuffer buffer;
        image.save(&buffer, "PNG");
        write_atomically(to_path(path), buffer.data().toStdString());
    };
}

void add_figure_actions(QWidget* widget, const Figure& figure, const QString& file_name) {
    widget->setObjectName(file_name + "_figure");
    widget->setContextMenuPolicy(Qt::ActionsContextMenu);
    for (const QString format : {"PNG", "SVG", "PDF", "CSV"}) {
        widget->addAction("Export as " + format + "…", widget, [widget, &figure, file_name, format] {
            const QString ending = format.toLower();
            const QString path = choose_file_to_save(widget, "Export", file_name + '.' + ending,
                                                     QString("%1 (*.%2)").arg(format, ending));
            if (!path.isEmpty())
                wait_for(widget, "The figure could not be exported.", figure_writer(figure, path));
        });
    }
    widget->addAction("Copy image", widget,
                      [&figure] { QApplication::clipboard()->setImage(image_of(figure)); });

    auto* corner = new QToolButton;
    corner->setText("⋯");
    corner->setToolTip("Export or copy");
    corner->setAccessibleName("Export or copy");
    corner->setAutoRaise(true);
    corner->setCursor(Qt::ArrowCursor);
    QObject::connect(corner, &QToolButton::clicked, widget, [widget, corner] {
        QMenu::exec(widget->actions(), corner->mapToGlobal(corner->rect().bottomLeft()), nullptr, widget);
    });
    auto* layout = new QGridLayout(widget);
    layout->setContentsMargins(2, 2, 2, 2);
    layout->addWidget(corner, 0, 0, Qt::AlignTop | Qt::AlignRight);
}

Canvas::Canvas(const QString& file_name) {
    setMinimumSize(120, 80);
    add_figure_actions(this, *this, file_name);
}

void Canvas::paint_for_export(QPainter& painter) const {
    painter.setFont(font());
    draw(painter, QRectF({}, export_size()), Ink::of(Theme::Light));
}

void Canvas::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    const Ink ink = current_ink();
    painter.fillRect(rect(), ink.paper);
    painter.setRenderHint(QPainter::Antialiasing);
    draw(painter, rect(), ink);
}

}  // namespace boundscope::ui
