#pragma once

#include "ui/charts/map_figure.hpp"

namespace boundscope::ui {

/// As many of a belief's likeliest states as fit.
class BeliefBars : public StateCanvas {
public:
    using StateCanvas::StateCanvas;

protected:
    void draw(QPainter& painter, const QRectF& area, const Ink& ink) const override;
};

/// The bars, and under them the map where the model has one.
class BeliefPanel : public QWidget {
public:
    explicit BeliefPanel(const QString& file_name);
    void set_belief(const ModelPtr& model, const Belief& belief);

private:
    BeliefBars* bars_;
    MapFigure* map_;
};

}  // namespace boundscope::ui
