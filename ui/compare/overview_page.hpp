#pragma once

#include "ui/charts/chart_view.hpp"
#include "ui/common/table_view.hpp"
#include "ui/common/widgets.hpp"
#include "ui/runs/run_list.hpp"

namespace boundscope::ui {

/// The bounds at the start, side by side against the best policy, and what each cost.
class OverviewPage : public LazyView {
public:
    explicit OverviewPage(RunList& runs);

private:
    struct Standing;

    void refresh() override;
    void show_bars(const Standing& standing);
    void show_costs(const Standing& standing);
    void show_table(const Standing& standing);

    RunList& runs_;
    std::vector<int> row_runs_;
    ChartView* bars_ = new ChartView("bounds");
    ChartView* costs_ = new ChartView("tightness-against-time");
    TableView* table_ = new TableView("bounds");
    HintStack* stack_;
};

}  // namespace boundscope::ui
