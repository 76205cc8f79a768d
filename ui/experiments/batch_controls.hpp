#pragma once

#include <QProgressBar>

#include "ui/common/widgets.hpp"
#include "ui/jobs/job.hpp"

namespace boundscope::ui {

/// What experiments and sweeps share: starting, stopping and resuming a batch of runs, and its status. A
/// batch keeps its results in a file named after its settings, so setting it up again resumes it.
class BatchControls : public QObject {
    Q_OBJECT

public:
    struct Handlers {
        std::function<void()> start;
        std::function<void()> open;
        std::function<void()> save;
        std::function<void()> copy_command;
    };

    /// `batch` is "experiment", and `unit` is "run". The page must lay out both rows.
    BatchControls(QWidget* page, const QString& batch, std::string unit, const Handlers& handlers);

    QWidget* start_and_stop() const { return start_and_stop_; }
    QWidget* status_row() const { return status_row_; }
    Job& runner() { return runner_; }
    bool is_running() const { return runner_.is_running(); }

    static QString results_file(const std::vector<std::string>& settings);

    /// With a problem it cannot start.
    void set_plan(const QString& problem, std::size_t done = 0, std::size_t total = 0);
    void set_has_results(bool has_results) { save_->setEnabled(has_results); }
    void set_status(const QString& text) { status_->setText(text); }
    void show_progress(std::size_t done, std::size_t total, const QString& subject);
    bool is_complete() const { return total_ > 0 && done_ >= total_; }
    /// Asks before a complete batch's file is replaced. False if the user declines.
    bool prepare(const QString& file);
    /// False, with a message, while it runs.
    bool can_open_results();
    void copy_command(const std::vector<std::string>& words);

private:
    void update();

    QWidget* page_;
    QString batch_;
    std::string unit_;
    QString problem_;
    std::size_t done_ = 0;
    std::size_t total_ = 0;
    QLabel* status_ = plain_label();
    QProgressBar* progress_ = new QProgressBar;
    QPushButton* start_;
    QPushButton* stop_;
    QPushButton* open_;
    QPushButton* save_;
    QWidget* start_and_stop_;
    QWidget* status_row_;
    Job runner_{Lane::Timed};
};

}  // namespace boundscope::ui
