#include "ui/experiments/batch_controls.hpp"

#include <QApplication>
#include <QClipboard>
#include <QCryptographicHash>
#include <QDir>
#include <QStandardPaths>

#include "core/formats/text/escape.hpp"
#include "core/formats/text/words.hpp"
#include "ui/common/dialogs.hpp"
#include "ui/common/text.hpp"

namespace boundscope::ui {

BatchControls::BatchControls(QWidget* page, const QString& batch, std::string unit, const Handlers& handlers)
    : page_(page),
      batch_(batch),
      unit_(std::move(unit)),
      start_(button("Start", page, handlers.start)),
      stop_(button(
          "Stop", this, [this] { runner_.request_stop(); },
          "The " + qs(unit_) + "s that have ended are kept.")),
      open_(button("Open results…", page, handlers.open)),
      save_(button("Save results…", page, handlers.save, "As CSV, with a row per " + qs(unit_) + '.')),
      start_and_stop_(row_of({start_, stop_})),
      status_row_(row_of(
          {status_, progress_,
           button("Copy command", page, handlers.copy_command, "The same " + batch + " on the command line."),
           open_, save_})) {
    start_->setObjectName("start_" + batch);
    status_->setObjectName(batch + "_status");
    status_->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Preferred);
    progress_->setFixedWidth(140);
    save_->setEnabled(false);
    connect(&runner_, &Job::running_changed, this, &BatchControls::update);
    connect(&runner_, &Job::failed, this, [this](const QString& cause) {
        runner_.cancel();
        show_error(page_, "The " + batch_ + " could not go on.", capitalised(cause));
    });
    update();
}

QString BatchControls::results_file(const std::vector<std::string>& settings) {
    QCryptographicHash hash(QCryptographicHash::Sha256);
    for (const std::string& text : settings) hash.addData(QByteArray::fromStdString(text));
    return QStandardPaths::writableLocation(QStandardPaths::AppLocalDataLocation) + "/experiments/" +
           hash.result().toHex().left(16) + ".csv";
}

void BatchControls::set_plan(const QString& problem, std::size_t done, std::size_t total) {
    problem_ = problem;
    done_ = done;
    total_ = total;
    update();
}

void BatchControls::update() {
    start_->setEnabled(!is_running() && problem_.isEmpty());
    start_->setText(done_ == 0 ? "Start" : is_complete() ? "Run again" : "Resume");
    stop_->setEnabled(is_running());
    open_->setEnabled(!is_running());
    progress_->setVisible(is_running());
    set_alarmed(status_, !is_running() && !problem_.isEmpty());
    if (is_running()) return;
    status_->setText(total_ == 0 ? problem_
                                 : QString("%1 of %2 done.").arg(done_).arg(qs(counted(total_, unit_))));
}

void BatchControls::show_progress(std::size_t done, std::size_t total, const QString& subject) {
    status_->setText(QString("%1 of %2: ").arg(done + 1).arg(total) + subject);
    progress_->setValue(static_cast<int>(100 * done / total));
}

bool BatchControls::prepare(const QString& file) {
    if (is_complete()) {
        if (ask(page_, "This " + batch_ + " is complete.", "Running it again replaces its results.",
                {"Run again", "Cancel"}) != 0)
            return false;
        QFile::remove(file);
        set_plan({}, 0, total_);
    }
    QDir().mkpath(QFileInfo(file).absolutePath());
    status_->setText("Waiting for the runs ahead of it…");
    progress_->setValue(0);
    return true;
}

bool BatchControls::can_open_results() {
    if (is_running())
        show_error(page_, "The " + batch_ + " is running.", "Stop it before opening other results.");
    return !is_running();
}

void BatchControls::copy_command(const std::vector<std::string>& words) {
    QString line = "boundscope-cli " + batch_;
    for (const std::string& word : words) line += ' ' + qs(shell_quoted(word));
    QApplication::clipboard()->setText(line + " --output results.csv");
    status_->setText("The command is on the clipboard.");
}

}  // namespace boundscope::ui
