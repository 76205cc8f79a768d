#pragma once

#include <QWidget>

#include "core/formats/text/text_table.hpp"
#include "ui/common/theme.hpp"

namespace boundscope::ui {

/// Anything drawn that can go into a paper.
class Figure {
public:
    virtual ~Figure() = default;

    virtual QSize export_size() const { return {720, 440}; }
    /// Written over an export: what it is of, and what its marks mean.
    virtual QString export_title() const = 0;
    virtual QString export_key() const { return {}; }
    /// In light ink, filling export_size.
    virtual void paint_for_export(QPainter& painter) const = 0;
    /// All of its points. What this returns may run on any thread.
    virtual std::function<TextTable()> data_exporter() const = 0;
};

/// Names the model of all figures inside the widget.
void set_figure_subject(QWidget* widget, const QString& subject);
QString figure_subject(const QWidget* widget);

/// PNG, SVG, PDF or CSV, by the name's ending. What this returns writes the file, on any thread.
std::function<void()> figure_writer(const Figure& figure, const QString& path);

/// Adds "Export" and "Copy" to the widget's context menu, and a button for them in its corner.
void add_figure_actions(QWidget* widget, const Figure& figure, const QString& file_name);

/// A figure that paints itself.
class Canvas : public QWidget, public Figure {
public:
    explicit Canvas(const QString& file_name);
    QString export_title() const override { return figure_subject(this); }
    void paint_for_export(QPainter& painter) const override;

protected:
    virtual void draw(QPainter& painter, const QRectF& area, const Ink& ink) const = 0;
    void paintEvent(QPaintEvent* event) override;
};

}  // namespace boundscope::ui
