#pragma once

#include <QComboBox>

#include "ui/charts/chart_view.hpp"
#include "ui/common/table_view.hpp"
#include "ui/common/widgets.hpp"
#include "ui/compare/horizon_profile.hpp"

namespace boundscope::ui {

/// The bounds at the start, side by side against the best policy, and beside them what each cost, or how
/// each grows with the horizon.
class OverviewPage : public LazyView {
public:
    explicit OverviewPage(Findings& findings);

private:
    struct Standing;

    void refresh() override;
    Standing standing() const;
    QWidget* side_charts();
    void show_bars(const Standing& standing);
    void show_costs(const Standing& standing);
    void show_table(const Standing& standing);

    Findings& findings_;
    RunList& runs_;
    HorizonProfile profile_;
    std::vector<int> row_runs_;
    ChartView* bars_ = new ChartView("bounds");
    ChartView* costs_ = new ChartView("tightness-against-time");
    ChartView* horizons_ = new ChartView("bounds-against-horizon");
    QComboBox* against_ = new QComboBox;
    QStackedWidget* side_ = new QStackedWidget;
    TableView* table_ = new TableView("bounds");
    QLabel* note_ = faint_label();
    HintStack* stack_;
};

}  // namespace boundscope::ui
