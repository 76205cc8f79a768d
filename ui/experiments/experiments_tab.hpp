#pragma once

#include <QProgressBar>

#include "ui/experiments/experiment_form.hpp"
#include "ui/experiments/results_view.hpp"
#include "ui/jobs/job.hpp"

namespace boundscope::ui {

/// Each experiment keeps its results in a file named after its settings, so setting it up again resumes it.
class ExperimentsTab : public QWidget {
    Q_OBJECT

public:
    ExperimentsTab();

    ExperimentForm& form() { return *form_; }
    void start();
    void stop() { runner_.request_stop(); }
    bool is_running() const { return runner_.is_running(); }
    /// Several files are merged.
    void open_results(const QStringList& paths);

signals:
    void running_changed();

private:
    QString results_file() const;
    void follow_form();
    void show_rows(const std::vector<ExperimentRow>& rows);
    void update_buttons();
    void save_results_as();
    void copy_command_line();

    ExperimentForm* form_ = new ExperimentForm;
    ResultsView* results_ = new ResultsView;
    QLabel* status_ = plain_label();
    QProgressBar* progress_ = new QProgressBar;
    QPushButton* start_;
    QPushButton* stop_;
    QPushButton* open_;
    QPushButton* save_;
    std::vector<ExperimentRow> rows_;
    /// How many runs of the form's experiment its file holds.
    std::size_t saved_runs_ = 0;
    Job reader_;
    Job runner_{Lane::Timed};
};

}  // namespace boundscope::ui
