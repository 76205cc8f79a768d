#pragma once

#include "ui/charts/chart_view.hpp"
#include "ui/common/table_view.hpp"
#include "ui/common/widgets.hpp"
#include "ui/experiments/sweep_chart.hpp"

namespace boundscope::ui {

/// A sweep's plot beside its table.
class SweepView : public LazyView {
public:
    SweepView();

    const SweepFigure& figure() const { return figure_; }
    void set_figure(SweepFigure figure);
    void set_points(std::vector<SweepPoint> points);
    void set_live(std::optional<SweepPoint> point);
    /// Says that what is shown is not what the form describes.
    void set_earlier(bool is_earlier);

private:
    void refresh() override;
    QString summary() const;

    SweepFigure figure_;
    bool is_earlier_ = false;
    bool is_table_stale_ = true;
    LineLabel* summary_ = new LineLabel("sweep_summary");
    ChartView* chart_ = new ChartView("sweep");
    HintStack* chart_stack_ = new HintStack(chart_);
    TableView* table_ = new TableView("sweep");
    HintStack* stack_;
};

}  // namespace boundscope::ui
