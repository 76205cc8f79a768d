#pragma once

#include <array>
#include <map>

#include "core/inspect/sections.hpp"
#include "ui/charts/figure.hpp"

namespace boundscope::ui {

/// A heat map, or a map of regions, over the mixtures of three beliefs.
class TriangleMap : public Canvas {
    Q_OBJECT

public:
    static constexpr Index steps = 32;

    /// An invalid colour is that of the grid.
    struct Class {
        QString name;
        QColor colour;
    };

    explicit TriangleMap(const QString& file_name);

    void reset(const QString& quantity, const std::array<QString, 3>& corners);
    void set_value(const TriangleSample& sample, double value);
    /// In place of a value: the map then shows regions, with a legend.
    void set_class(const TriangleSample& sample, Index number, const Class& look);
    const std::map<TriangleSample, double>& values() const { return values_; }

    QSize export_size() const override { return {600, 440}; }
    std::function<TextTable()> data_exporter() const override;

signals:
    void clicked(const boundscope::TriangleSample& sample);

protected:
    void draw(QPainter& painter, const QRectF& area, const Ink& ink) const override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;

private:
    /// The nearest sample that has a value.
    std::optional<TriangleSample> sample_at(QPointF position) const;
    QColor facet_colour(const std::array<TriangleSample, 3>& facet, double low, double high,
                        const Ink& ink) const;
    void draw_classes(QPainter& painter, const QRectF& area, const Ink& ink) const;
    void draw_scale(QPainter& painter, const QRectF& area, double low, double high, const Ink& ink) const;

    QString quantity_;
    std::array<QString, 3> corners_;
    std::map<TriangleSample, double> values_;
    std::map<double, Class> classes_;
};

}  // namespace boundscope::ui
