#include "ui/experiments/experiment_page.hpp"

#include <QDateTime>
#include <QFileInfo>
#include <QScrollArea>

#include "core/experiment/cases.hpp"
#include "core/experiment/results_file.hpp"
#include "core/experiment/runner.hpp"
#include "core/formats/text/words.hpp"
#include "core/run/model_source.hpp"
#include "ui/common/dialogs.hpp"
#include "ui/experiments/experiment_plots.hpp"

namespace boundscope::ui {
namespace {

QString subject_of(const ExperimentRow& row) {
    return qs(row.method.name()) + " on " + short_model_name(row.model) +
           (row.constants.empty() ? "" : ", " + qs(row.constants)) +
           (row.horizon ? ", " + qs(counted(*row.horizon, "step")) : "");
}

}  // namespace

ExperimentPage::ExperimentPage()
    : controls_(this, "experiment", "run",
                {[this] { start(); },
                 [this] {
                     open_results(choose_files_to_open(this, "Open results, or shards to merge",
                                                       "Results (*.csv)", true));
                 },
                 [this] { save_results_as(); },
                 [this] {
                     if (form_->problem().isEmpty()) controls_.copy_command(form_->arguments());
                 }}) {
    // The form is at times taller than a small window, and would otherwise make every tab so.
    auto* scrolled = new QScrollArea;
    scrolled->setWidget(form_);
    scrolled->setWidgetResizable(true);
    scrolled->setFrameShape(QFrame::NoFrame);
    for (QWidget* part : {scrolled->viewport(), scrolled->widget()}) part->setAutoFillBackground(false);
    QWidget* left = column_in(new QWidget, {scrolled, controls_.start_and_stop()}, scrolled, 0);
    QWidget* right = column_in(new QWidget, {results_, controls_.status_row()}, results_, 0);
    QSplitter* body = split(Qt::Horizontal, {{left, 26}, {right, 74}});
    column_in(this, {body}, body);

    connect(form_, &ExperimentForm::changed, this, &ExperimentPage::follow_form);
    connect(&controls_.runner(), &Job::running_changed, this,
            [this] { form_->setEnabled(!controls_.is_running()); });
    connect(&reader_, &Job::failed, this,
            [this](const QString& cause) { controls_.set_plan(capitalised(cause)); });
    follow_form();
}

/// The name also depends on the files' dates, so results of a model that has changed are not resumed.
QString ExperimentPage::results_file() const {
    std::vector<std::string> settings;
    for (const std::string& word : form_->arguments()) settings.push_back(word + '\n');
    const auto add_date = [&](const std::filesystem::path& path) {
        const QFileInfo file(from_path(path));
        settings.push_back(std::to_string(file.exists() ? file.lastModified().toMSecsSinceEpoch() : 0));
    };
    const Experiment experiment = form_->experiment();
    for (const std::string& model : experiment.models) {
        add_date(find_benchmark_file(model, experiment.model_folders).value_or(model));
        if (const auto properties = properties_path_beside(model)) add_date(*properties);
    }
    return BatchControls::results_file(settings);
}

void ExperimentPage::follow_form() {
    if (controls_.is_running()) return;
    if (const QString problem = form_->problem(); !problem.isEmpty()) {
        controls_.set_plan(problem);
        return reader_.cancel();
    }
    const Experiment experiment = form_->experiment();
    run_count_ = experiment.models.size() * experiment.runs_per_case();
    controls_.set_plan({}, 0, run_count_);
    reader_.start(
        [experiment, file = results_file()](const JobContext& context) {
            return std::pair(
                cases_of(experiment, context.stop()).size() * experiment.runs_per_case(),
                QFile::exists(file) ? load_results(to_path(file)) : std::vector<ExperimentRow>());
        },
        [this](const auto& found) {
            run_count_ = found.first;
            show_rows(found.second);
        });
}

void ExperimentPage::show_rows(const std::vector<ExperimentRow>& rows) {
    rows_ = rows;
    results_->set_rows(rows);
    const auto done =
        std::ranges::count_if(rows, [](const ExperimentRow& row) { return row.stop.has_value(); });
    controls_.set_plan({}, static_cast<std::size_t>(done), run_count_);
    controls_.set_has_results(!rows.empty());
}

void ExperimentPage::start() {
    if (controls_.is_running() || !form_->problem().isEmpty()) return;
    const QString file = results_file();
    if (!controls_.prepare(file)) return;
    reader_.cancel();
    controls_.runner().start(
        [this, experiment = form_->experiment(), file](const JobContext& context) {
            const auto on_begin = [&](const ExperimentRow& row, std::size_t done, std::size_t total) {
                context.post([this, row, done, total] {
                    run_count_ = total;
                    controls_.show_progress(done, total, subject_of(row));
                });
            };
            const auto on_row = [&](const ExperimentRow&, const std::vector<ExperimentRow>& rows) {
                context.post([this, rows] { show_rows(rows); });
            };
            return run_experiment(experiment, to_path(file), {}, context.stop(), {on_begin, on_row});
        },
        [this](const std::vector<ExperimentRow>& rows) { show_rows(rows); });
    if (!QFile::exists(file)) show_rows({});
}

void ExperimentPage::open_results(const QStringList& paths) {
    if (paths.isEmpty() || !controls_.can_open_results()) return;
    std::vector<std::filesystem::path> files;
    std::ranges::transform(paths, std::back_inserter(files), to_path);
    reader_.cancel();
    std::vector<ExperimentRow> rows;
    if (!wait_for(this, "The results could not be opened.", [&] { rows = merge_results(files); })) return;
    rows_ = rows;
    results_->set_rows(rows);
    controls_.set_has_results(!rows.empty());
    controls_.set_status(
        qs(counted(rows.size(), "run")) + " from " +
        (paths.size() == 1 ? QFileInfo(paths[0]).fileName() : qs(counted(files.size(), "file"))) + '.');
}

void ExperimentPage::save_results_as() {
    const QString path = choose_file_to_save(this, "Save results", "results", "Results (*.csv)");
    if (!path.isEmpty())
        wait_for(this, "The results could not be saved.",
                 [&path, rows = rows_] { save_results(to_path(path), rows); });
}

}  // namespace boundscope::ui
