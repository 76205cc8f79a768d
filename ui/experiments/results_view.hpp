#pragma once

#include <QCheckBox>

#include "core/experiment/experiment.hpp"
#include "ui/charts/chart_view.hpp"
#include "ui/common/table_view.hpp"
#include "ui/common/widgets.hpp"
#include "ui/experiments/experiment_plots.hpp"
#include "ui/runs/finding_choice.hpp"

namespace boundscope::ui {

/// An experiment's results, as a table over a plot. Until the user chooses, both show what fits the results.
class ResultsView : public LazyView {
public:
    ResultsView();
    void set_rows(std::vector<ExperimentRow> rows);

private:
    void refresh() override;
    void show_plot(ExperimentPlot plot, const std::vector<std::string>& models);

    std::vector<ExperimentRow> rows_;
    std::vector<ExperimentRow> plotted_;
    FindingChoice* view_ = new FindingChoice;
    FindingChoice* plot_ = new FindingChoice;
    FindingChoice* model_ = new FindingChoice;
    FindingChoice* objective_ = new FindingChoice;
    QCheckBox* with_paper_ = new QCheckBox("With the paper's figures");
    QLabel* failures_ = plain_label();
    TableView* table_ = new TableView("experiment");
    ChartView* chart_ = new ChartView("experiment");
    HintStack* chart_stack_ = new HintStack(chart_);
    HintStack* stack_;
};

}  // namespace boundscope::ui
