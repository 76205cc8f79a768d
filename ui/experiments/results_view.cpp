#include "ui/experiments/results_view.hpp"

#include <QAction>

#include "core/experiment/summary.hpp"
#include "core/formats/text/words.hpp"
#include "ui/common/text.hpp"

namespace boundscope::ui {

ResultsView::ResultsView() {
    plot_->setObjectName("experiment_plot");
    objective_->setObjectName("experiment_objective");
    with_paper_->setChecked(true);
    with_paper_->setToolTip(
        as_tooltip("From Krale et al., 2025, at discount 0.95 and on their own hardware."));
    set_alarmed(failures_, true);
    QPushButton* export_table = button(
        "Export table…", this, [this] { table_->export_action()->trigger(); }, "As CSV, Markdown or LaTeX.");
    QWidget* upper =
        column_in(new QWidget,
                  {row_of({view_, with_paper_, faint_label("The best of a row is bold."), export_table}),
                   table_, failures_},
                  table_, 0);
    QWidget* lower =
        column_in(new QWidget, {row_of({plot_, model_, objective_, nullptr}), chart_stack_}, chart_stack_, 0);
    stack_ = new HintStack(split(Qt::Vertical, {{upper, 52}, {lower, 48}}));
    column_in(this, {stack_}, stack_, 0);
    for (QComboBox* choice : {view_, plot_, model_, objective_})
        connect(choice, &QComboBox::activated, this, &LazyView::invalidate);
    connect(with_paper_, &QCheckBox::toggled, this, &LazyView::invalidate);
}

void ResultsView::set_rows(std::vector<ExperimentRow> rows) {
    plotted_ = named_by_case(rows);
    rows_ = std::move(rows);
    invalidate();
}

void ResultsView::refresh() {
    stack_->set_hint(rows_.empty()
                         ? "Choose one of the paper's experiments, or set up your own, and press Start.\n\n"
                           "Each run is saved as it ends, so an experiment that is stopped can be resumed."
                         : "");
    if (rows_.empty()) return;
    const std::vector<std::string> models = models_of(plotted_);
    QStringList names;
    for (const std::string& model : models) names.push_back(short_model_name(model));
    view_->offer({}, static_cast<std::size_t>(natural_view(rows_)),
                 {"Bounds and sizes", "Times", "Gaps", "Intervals"});
    plot_->offer({}, static_cast<std::size_t>(natural_plot(plotted_)),
                 {"Time by model", "Gap by model", "Curves over time", "Time against discount",
                  "Value against horizon", "Time against horizon"});
    model_->offer({}, models.size() - 1, names);
    const auto plot = static_cast<ExperimentPlot>(plot_->chosen());
    model_->setVisible(plot >= ExperimentPlot::Curves);
    table_->set_content(TableContent::of(
        summarise(rows_, static_cast<SummaryView>(view_->chosen()), with_paper_->isChecked())));
    show_plot(plot, models);
    const auto failed = std::ranges::find_if(rows_, [](const ExperimentRow& row) { return !row.stop; });
    failures_->setVisible(failed != rows_.end());
    if (failed != rows_.end()) failures_->setText("Some runs failed. The first: " + qs(failed->remark));
}

void ResultsView::show_plot(ExperimentPlot plot, const std::vector<std::string>& models) {
    const bool is_of_one = plot >= ExperimentPlot::Curves;
    const std::string& model = models[model_->chosen()];
    const QStringList objectives = fixed_objectives(plotted_, plot);
    QStringList offered;
    for (qsizetype i = 0; const ExperimentRow& row : plotted_) {
        if (const QString& objective = objectives[i++]; row.stop && (!is_of_one || row.model == model))
            offered.push_back(objective);
    }
    offered.removeDuplicates();
    objective_->offer({}, 0, offered);
    objective_->setVisible(offered.size() > 1);
    const QString chosen = objective_->currentText();
    std::vector<ExperimentRow> shown;
    for (qsizetype i = 0; const ExperimentRow& row : plotted_) {
        if (objectives[i++] == chosen) shown.push_back(row);
    }
    const QString subject =
        is_of_one ? model_->currentText() : "Experiment on " + qs(counted(models.size(), "model"));
    set_figure_subject(this, chosen.isEmpty() ? subject : subject + ", " + chosen);
    chart_->set_data(experiment_plot(shown, plot, model));
    const QString lack = plot >= ExperimentPlot::ValueAgainstHorizon ? "This plot needs runs with a horizon."
                                                                     : "This plot needs runs of a solver.";
    chart_stack_->set_hint(chart_->data().series.isEmpty() ? lack : "");
}

}  // namespace boundscope::ui
