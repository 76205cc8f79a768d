#include "ui/window/memory.hpp"

#include <QDir>
#include <QElapsedTimer>
#include <QStandardPaths>

#include "core/support/atomic_file.hpp"
#include "ui/common/dialogs.hpp"

namespace boundscope::ui {

QString Memory::file() {
    return QStandardPaths::writableLocation(QStandardPaths::AppLocalDataLocation) + "/last.boundscope";
}

Memory::Memory(const WorkspaceFiles& workspace) : workspace_(workspace), lock_(file() + ".lock") {
    lock_.setStaleLockTime(0);  // only a dead owner makes it stale
    delay_.setSingleShot(true);
    delay_.setInterval(1000);
    connect(&delay_, &QTimer::timeout, this, &Memory::write_later);
    connect(&workspace.runs, &RunList::changed, this, &Memory::note_change);
    connect(&workspace.setup, &RunSetup::changed, this, &Memory::note_change);
    for (const auto signal : {&ModelDocument::identity_changed, &ModelDocument::choices_changed})
        connect(&workspace.document, signal, this, &Memory::note_change);
    // A run may take hours, or all memory, so what came before it is written first, unless that would hold up
    // a row of quick runs.
    connect(&workspace.runs, &RunList::about_to_run, this, [this](double seconds_before) {
        constexpr double unnoticed_seconds = 0.05;
        if (is_active_ && write_seconds_ <= std::max(seconds_before, unnoticed_seconds)) write_later();
    });
    // The next change, or the end, tries again, and the end tells the user.
    for (const Job* job : {&between_runs_, &at_once_})
        connect(job, &Job::failed, this, [this] { has_changes_ = true; });
}

bool Memory::recall() {
    QDir().mkpath(QFileInfo(file()).absolutePath());
    if (!lock_.tryLock()) return false;
    OpenedWorkspace opened;
    const QString set_aside = file() + ".unread";
    const bool exists = QFile::exists(file());
    const bool is_read =
        exists &&
        wait_for(workspace_.window, "The last state could not be brought back. It is kept as " + set_aside,
                 [&] { opened = OpenedWorkspace::read(file()); });
    if (is_read) {
        workspace_.files.resume(opened.versions.front(), from_path(opened.saved.open_file));
        workspace_.take_settings_and_runs(std::move(opened));
    } else if (exists) {
        QFile::remove(set_aside);
        QFile::rename(file(), set_aside);
    }
    is_active_ = true;
    return is_read;
}

void Memory::note_change() {
    if (!is_active_) return;
    has_changes_ = true;
    if (!delay_.isActive()) delay_.start();
}

/// It is written often, and so without the time that compressing takes.
std::function<std::size_t(const std::stop_token&)> Memory::writer() const {
    const ModelDocument& document = workspace_.document;
    const VersionPtr& saved = document.saved_version();
    const bool has_file = saved && saved->source == document.path();
    return [make = workspace_.snapshot(saved ? saved : document.version(), limits_), mutex = file_mutex_,
            open_file = has_file ? document.path() : QString(), path = file()](const std::stop_token& stop) {
        if (stop.stop_requested()) return std::size_t{0};
        auto [workspace, losses] = make();
        workspace.open_file = to_path(open_file);
        const std::string bytes = workspace_text(workspace);
        const std::scoped_lock lock(*mutex);
        if (!stop.stop_requested()) write_atomically(to_path(path), bytes);
        return losses;
    };
}

void Memory::write_later() {
    if (!workspace_.document.version()) return;
    has_changes_ = false;
    for (Job* job : {&between_runs_, &at_once_}) job->cancel();
    (workspace_.runs.is_busy() ? between_runs_ : at_once_)
        .start(
            [write = writer()](const JobContext& context) {
                QElapsedTimer clock;
                clock.start();
                const std::size_t losses = write(context.stop());
                return std::pair(1e-3 * static_cast<double>(clock.elapsed()), losses);
            },
            [this](std::pair<double, std::size_t> written) { std::tie(write_seconds_, losses_) = written; });
}

bool Memory::keep_now() {
    if (!is_active_ || !workspace_.document.version()) return false;
    if (!has_changes_ && !between_runs_.is_running() && !at_once_.is_running()) return true;
    delay_.stop();
    for (Job* job : {&between_runs_, &at_once_}) job->cancel();
    std::size_t losses = 0;
    has_changes_ = !wait_for(workspace_.window, "The runs and settings could not be kept for the next start.",
                             [&losses, write = writer()] { losses = write({}); });
    losses_ = losses;
    return !has_changes_;
}

}  // namespace boundscope::ui
