#include "ui/experiments/experiments_tab.hpp"

#include <QApplication>
#include <QClipboard>
#include <QCryptographicHash>
#include <QDateTime>
#include <QDir>
#include <QStandardPaths>

#include "core/experiment/results_file.hpp"
#include "core/experiment/runner.hpp"
#include "core/formats/text/escape.hpp"
#include "core/formats/text/words.hpp"
#include "core/run/model_source.hpp"
#include "ui/common/dialogs.hpp"
#include "ui/experiments/experiment_plots.hpp"

namespace boundscope::ui {

ExperimentsTab::ExperimentsTab()
    : start_(button("Start", this, [this] { start(); })),
      stop_(button(
          "Stop", this, [this] { stop(); }, "The runs that have ended are kept.")),
      open_(button(
          "Open results…", this,
          [this] { open_results(choose_files_to_open(this, "Open results", "Results (*.csv)", true)); },
          "Choose several shards to merge them.")),
      save_(button(
          "Save results…", this, [this] { save_results_as(); }, "As CSV, with a row per run.")) {
    start_->setObjectName("start_experiment");
    status_->setObjectName("experiment_status");
    progress_->setFixedWidth(140);
    QPushButton* command = button(
        "Copy command", this, [this] { copy_command_line(); }, "The same experiment on the command line.");
    QWidget* left = column_in(new QWidget, {form_, row_of({start_, stop_})}, form_, 0);
    QWidget* right =
        column_in(new QWidget, {results_, row_of({status_, progress_, command, open_, save_})}, results_, 0);
    QSplitter* body = split(Qt::Horizontal, {{left, 26}, {right, 74}});
    column_in(this, {body}, body);

    connect(form_, &ExperimentForm::changed, this, &ExperimentsTab::follow_form);
    connect(&runner_, &Job::running_changed, this, [this] {
        update_buttons();
        emit running_changed();
    });
    connect(&runner_, &Job::failed, this, [this](const QString& cause) {
        runner_.cancel();
        show_error(this, "The experiment could not go on.", capitalised(cause));
    });
    follow_form();
}

/// The name also depends on the model files' dates, so results of a model that has changed are not resumed.
QString ExperimentsTab::results_file() const {
    QCryptographicHash hash(QCryptographicHash::Sha256);
    for (const std::string& word : form_->arguments()) hash.addData(QByteArray::fromStdString(word + '\n'));
    const Experiment experiment = form_->experiment();
    for (const std::string& model : experiment.models) {
        const QFileInfo file(from_path(find_benchmark_file(model, experiment.model_folders).value_or(model)));
        hash.addData(QByteArray::number(file.exists() ? file.lastModified().toMSecsSinceEpoch() : 0));
    }
    return QStandardPaths::writableLocation(QStandardPaths::AppLocalDataLocation) + "/experiments/" +
           hash.result().toHex().left(16) + ".csv";
}

void ExperimentsTab::follow_form() {
    if (is_running()) return;
    saved_runs_ = 0;
    update_buttons();
    if (!form_->problem().isEmpty()) return reader_.cancel();
    reader_.start(
        [file = results_file()](const JobContext&) {
            return QFile::exists(file) ? load_results(to_path(file)) : std::vector<ExperimentRow>();
        },
        [this](const std::vector<ExperimentRow>& rows) { show_rows(rows); });
}

void ExperimentsTab::show_rows(const std::vector<ExperimentRow>& rows) {
    rows_ = rows;
    saved_runs_ = static_cast<std::size_t>(
        std::ranges::count_if(rows, [](const ExperimentRow& row) { return row.stop.has_value(); }));
    results_->set_rows(rows);
    update_buttons();
}

void ExperimentsTab::update_buttons() {
    const QString problem = form_->problem();
    const std::size_t total =
        problem.isEmpty() ? form_->experiment().models.size() * form_->experiment().runs_per_case() : 0;
    form_->setEnabled(!is_running());
    start_->setEnabled(!is_running() && problem.isEmpty());
    start_->setText(saved_runs_ == 0 ? "Start" : saved_runs_ < total ? "Resume" : "Run again");
    stop_->setEnabled(is_running());
    open_->setEnabled(!is_running());
    save_->setEnabled(!rows_.empty());
    progress_->setVisible(is_running());
    set_alarmed(status_, !problem.isEmpty());
    if (!is_running())
        status_->setText(problem.isEmpty()
                             ? QString("%1 of %2 done.").arg(saved_runs_).arg(qs(counted(total, "run")))
                             : problem);
}

void ExperimentsTab::start() {
    if (is_running() || !form_->problem().isEmpty()) return;
    const Experiment experiment = form_->experiment();
    const QString file = results_file();
    if (saved_runs_ >= experiment.models.size() * experiment.runs_per_case()) {
        if (ask(this, "This experiment is complete.", "Running it again replaces its results.",
                {"Run again", "Cancel"}) != 0)
            return;
        QFile::remove(file);
        show_rows({});
    }
    reader_.cancel();
    QDir().mkpath(QFileInfo(file).absolutePath());
    status_->setText("Waiting for the runs ahead of it…");
    progress_->setValue(0);
    runner_.start(
        [this, experiment, file](const JobContext& context) {
            const auto on_begin = [&](const ExperimentRow& row, std::size_t done, std::size_t total) {
                context.post([this, row, done, total] {
                    status_->setText(QString("%1 of %2: ").arg(done + 1).arg(total) + qs(row.method.name()) +
                                     " on " + short_model_name(row.model) +
                                     (row.horizon ? ", " + qs(counted(*row.horizon, "step")) : ""));
                    progress_->setValue(static_cast<int>(100 * done / total));
                });
            };
            const auto on_row = [&](const ExperimentRow&, const std::vector<ExperimentRow>& rows) {
                context.post([this, rows] { show_rows(rows); });
            };
            return run_experiment(experiment, to_path(file), {}, context.stop(), {on_begin, on_row});
        },
        [this](const std::vector<ExperimentRow>& rows) { show_rows(rows); });
}

void ExperimentsTab::open_results(const QStringList& paths) {
    if (paths.isEmpty()) return;
    if (is_running())
        return show_error(this, "An experiment is running.", "Stop it before opening other results.");
    std::vector<std::filesystem::path> files;
    std::ranges::transform(paths, std::back_inserter(files), to_path);
    reader_.cancel();
    std::vector<ExperimentRow> rows;
    if (!wait_for(this, "The results could not be opened.", [&] { rows = merge_results(files); })) return;
    rows_ = rows;
    results_->set_rows(rows);
    update_buttons();
    status_->setText(
        qs(counted(rows.size(), "run")) + " from " +
        (paths.size() == 1 ? QFileInfo(paths[0]).fileName() : qs(counted(files.size(), "file"))) + '.');
}

void ExperimentsTab::save_results_as() {
    const QString path = choose_file_to_save(this, "Save results", "results", "Results (*.csv)");
    if (!path.isEmpty())
        wait_for(this, "The results could not be saved.",
                 [&path, rows = rows_] { save_results(to_path(path), rows); });
}

void ExperimentsTab::copy_command_line() {
    if (!form_->problem().isEmpty()) return;
    QString line = "boundscope-cli experiment";
    for (const std::string& word : form_->arguments()) line += ' ' + qs(shell_quoted(word));
    QApplication::clipboard()->setText(line + " --output results.csv");
    status_->setText("The command is on the clipboard.");
}

}  // namespace boundscope::ui
