#pragma once

#include "ui/experiments/batch_controls.hpp"
#include "ui/experiments/experiment_form.hpp"
#include "ui/experiments/results_view.hpp"

namespace boundscope::ui {

/// Many models and methods, side by side.
class ExperimentPage : public QWidget {
public:
    ExperimentPage();

    ExperimentForm& form() { return *form_; }
    void stop() { controls_.runner().request_stop(); }
    /// Several files are merged.
    void open_results(const QStringList& paths);

private:
    QString results_file() const;
    void follow_form();
    void start();
    void show_rows(const std::vector<ExperimentRow>& rows);
    void save_results_as();

    ExperimentForm* form_ = new ExperimentForm;
    ResultsView* results_ = new ResultsView;
    BatchControls controls_;
    std::vector<ExperimentRow> rows_;
    std::size_t run_count_ = 0;
    Job reader_;
};

}  // namespace boundscope::ui
