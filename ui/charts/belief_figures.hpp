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

/// The map where the model has one, over the bars.
class BeliefPanel : public QWidget {
public:
    explicit BeliefPanel(const QString& file_name);
    void set_belief(const ModelPtr& model, const Belief& belief);
    QSize minimumSizeHint() const override { return {160, 160}; }

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    void fit_map();

    BeliefBars* bars_;
    MapFigure* map_;
};

}  // namespace boundscope::ui
