#pragma once

#include "core/model/pomdp.hpp"
#include "ui/charts/figure.hpp"

namespace boundscope::ui {

/// A figure of one belief.
class BeliefCanvas : public Canvas {
public:
    using Canvas::Canvas;
    void set_belief(ModelPtr model, Belief belief);
    QSize export_size() const override { return {480, 320}; }
    std::function<TextTable()> data_exporter() const override;

protected:
    const Pomdp* model() const { return model_.get(); }
    const Belief& belief() const { return belief_; }

private:
    ModelPtr model_;
    Belief belief_;
};

/// As many of the likeliest states as fit.
class BeliefBars : public BeliefCanvas {
public:
    using BeliefCanvas::BeliefCanvas;

protected:
    void draw(QPainter& painter, const QRectF& area, const Ink& ink) const override;
};

/// Each layer of the model's map, shaded by how likely each cell is.
class BeliefMap : public BeliefCanvas {
public:
    using BeliefCanvas::BeliefCanvas;

protected:
    void draw(QPainter& painter, const QRectF& area, const Ink& ink) const override;

private:
    void draw_layer(QPainter& painter, QRectF area, const MapLayer& layer, const Ink& ink) const;
};

/// The bars, and under them the map where the model has one.
class BeliefPanel : public QWidget {
public:
    explicit BeliefPanel(const QString& file_name);
    void set_belief(const ModelPtr& model, const Belief& belief);

private:
    BeliefBars* bars_;
    BeliefMap* map_;
};

}  // namespace boundscope::ui
