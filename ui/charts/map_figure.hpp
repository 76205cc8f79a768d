#pragma once

#include "core/inspect/short_names.hpp"
#include "core/model/pomdp.hpp"
#include "ui/charts/figure.hpp"

namespace boundscope::ui {

/// A figure of a number for some of a model's states.
class StateCanvas : public Canvas {
public:
    using Canvas::Canvas;

    /// Without a `quantity`, they are a belief.
    void set_values(ModelPtr model, SparseVector values, const QString& quantity = {});
    QSize export_size() const override { return {480, 320}; }
    std::function<TextTable()> data_exporter() const override;

protected:
    const Pomdp* model() const { return model_.get(); }
    const SparseVector& values() const { return values_; }
    const ShortNames& state_names() const { return *state_names_; }
    const QString& quantity() const { return quantity_; }

private:
    ModelPtr model_;
    std::optional<ShortNames> state_names_;
    SparseVector values_;
    QString quantity_;
};

/// Each layer of the model's map. A cell is shaded by the sum of a belief there, or by the mean of a
/// quantity.
class MapFigure : public StateCanvas {
public:
    using StateCanvas::StateCanvas;

    /// How much of this room's height it can use.
    int useful_height(QSize room) const;

protected:
    void draw(QPainter& painter, const QRectF& area, const Ink& ink) const override;

private:
    /// Of a cell, when a layer has this room.
    double side_in(QSizeF room) const;
    /// The layers go side by side or one under another, whichever gives the larger cells.
    QSizeF layer_room_in(QSizeF room) const;
    double frame_height() const { return fontMetrics().height() + 15; }
    /// Nothing for a wall.
    std::vector<std::optional<double>> cell_values(const MapLayer& layer) const;
    void draw_layer(QPainter& painter, QRectF area, const MapLayer& layer, const Ink& ink) const;
};

}  // namespace boundscope::ui
