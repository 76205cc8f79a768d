#pragma once

#include "ui/experiments/experiment_page.hpp"
#include "ui/experiments/sweep_page.hpp"

namespace boundscope::ui {

/// Batches of runs: methods compared over many models, and the open model along one of its numbers.
class ExperimentsTab : public QWidget {
    Q_OBJECT

public:
    ExperimentsTab(ModelDocument& document, const RunList& runs);

    ExperimentForm& form() { return experiment_->form(); }
    SweepForm& sweep_form() { return sweep_->form(); }
    /// Whether the page that is shown is about the open model.
    bool shows_sweep() const { return pages_->currentWidget() == sweep_; }
    void stop();
    void open_results(const QStringList& paths);
    void open_sweep(const QString& path);

signals:
    void page_changed();

private:
    ExperimentPage* experiment_ = new ExperimentPage;
    SweepPage* sweep_;
    QTabWidget* pages_;
};

}  // namespace boundscope::ui
