#pragma once

#include "ui/charts/chart_view.hpp"
#include "ui/charts/map_figure.hpp"
#include "ui/common/widgets.hpp"
#include "ui/runs/finding_choice.hpp"

namespace boundscope::ui {

/// One bound against another over all one-step beliefs, and where the gain lies.
class ScatterPage : public LazyView {
public:
    ScatterPage(Findings& findings, const std::function<void()>& explain);

private:
    void refresh() override;

    Findings& findings_;
    FindingChoice* compared_ = new FindingChoice;
    FindingChoice* reference_ = new FindingChoice;
    QLabel* selected_ = plain_label();
    ChartView* values_ = new ChartView("bound-against-bound");
    ChartView* gains_ = new ChartView("gain-against-entropy");
    MapFigure* places_ = new MapFigure("gain-by-place");
    HintStack* stack_;
};

}  // namespace boundscope::ui
