#pragma once

#include <QCheckBox>
#include <QComboBox>

#include "ui/charts/chart_view.hpp"
#include "ui/common/widgets.hpp"
#include "ui/runs/run_list.hpp"

namespace boundscope::ui {

class ConvergenceTab : public LazyView {
public:
    explicit ConvergenceTab(RunList& runs);

private:
    void refresh() override;
    QString hint() const;

    RunList& runs_;
    QComboBox* y_choice_ = new QComboBox;
    QComboBox* x_choice_ = new QComboBox;
    QCheckBox* log_x_ = new QCheckBox("log scale");
    QLabel* note_ = faint_label();
    ChartView* chart_ = new ChartView("convergence");
    HintStack* stack_ = new HintStack(chart_);
};

}  // namespace boundscope::ui
