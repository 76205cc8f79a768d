#include "ui/window/activity_bar.hpp"

#include <QAction>
#include <QProgressBar>

#include "core/formats/text/words.hpp"
#include "core/run/value_text.hpp"
#include "ui/common/text.hpp"

namespace boundscope::ui {

ActivityBar::ActivityBar(QAction* show_runs, Findings& findings, const Prover& prover, DocumentFiles& files)
    : findings_(findings), prover_(prover) {
    handle_->setObjectName("runs_handle");
    handle_->setAutoRaise(true);
    handle_->setToolTip(as_tooltip("Shows or hides the list of runs (" +
                                   show_runs->shortcut().toString(QKeySequence::NativeText) + ")."));
    handle_->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    handle_->setIconSize({10, 10});
    handle_->setArrowType(Qt::UpArrow);
    connect(handle_, &QToolButton::clicked, show_runs, &QAction::trigger);
    connect(show_runs, &QAction::toggled, this,
            [this](bool is_shown) { handle_->setArrowType(is_shown ? Qt::DownArrow : Qt::UpArrow); });
    activity_->setForegroundRole(QPalette::PlaceholderText);
    QWidget* row = row_of({handle_, activity_, loading_gauge(files)});
    column_in(this, {row}, row, 0);
    layout()->setContentsMargins(4, 1, 8, 1);
    for (const auto signal : {&RunList::changed, &RunList::progressed})
        connect(&findings.runs(), signal, this, &ActivityBar::follow);
    connect(&findings.recomputer(), &Recomputer::running_changed, this, &ActivityBar::follow);
    connect(&prover, &Prover::running_changed, this, &ActivityBar::follow);
    follow();
}

QWidget* ActivityBar::loading_gauge(DocumentFiles& files) {
    auto* progress = new QProgressBar;
    progress->setFixedSize(160, 14);
    progress->setTextVisible(false);
    QPushButton* cancel = button("Cancel", this, [&files] { files.cancel_loading(); });
    cancel->setObjectName("cancel_loading");
    cancel->setFixedHeight(fontMetrics().height() + 4);
    QWidget* loading = row_of({caption("Loading…"), progress, cancel});
    loading->hide();
    connect(&files, &DocumentFiles::loading_changed, loading, [&files, loading, progress] {
        progress->setValue(0);
        loading->setVisible(files.is_loading());
    });
    connect(&files, &DocumentFiles::loading_progressed, progress,
            [progress](double done) { progress->setValue(qRound(100 * done)); });
    return loading;
}

QString ActivityBar::activity() const {
    const RunList& runs = findings_.runs();
    const auto running = std::ranges::find(runs.entries(), RunState::Running, &RunEntry::state);
    if (running != runs.entries().end()) {
        const auto queued = std::ranges::count(runs.entries(), RunState::Queued, &RunEntry::state);
        return running->name() + ": " + running->status() + ", " + qs(duration_text(running->seconds())) +
               (queued > 0 ? QString(". %1 more to come.").arg(queued) : ".");
    }
    if (!prover_.subject().isEmpty()) return "Checking the proof of " + prover_.subject() + "…";
    if (const QString subject = findings_.recomputer().subject(); !subject.isEmpty())
        return "Recomputing the tables of " + subject + " for this view…";
    const std::vector<const RunEntry*> current = runs.current();
    if (const auto paused = std::ranges::count(current, RunState::Paused, &RunEntry::state); paused > 0)
        return "Stopped, with " + qs(counted(static_cast<std::size_t>(paused), "run")) +
               " left for Continue.";
    const RunEntry* told = current.empty() ? nullptr : current.back();
    for (const RunEntry* entry : current) {
        if (!entry->record.remark.empty()) told = entry;
    }
    return told == nullptr ? QString() : told->name() + ": " + told->status();
}

void ActivityBar::follow() {
    const RunList& runs = findings_.runs();
    const std::vector<const RunEntry*> current = runs.current();
    const std::size_t earlier = runs.entries().size() - current.size();
    handle_->setText(runs.entries().empty() ? QString("Runs")
                     : earlier == 0         ? QString("Runs (%1)").arg(current.size())
                                    : QString("Runs (%1, and %2 earlier)").arg(current.size()).arg(earlier));
    const auto failed = std::ranges::find(current, RunState::Failed, &RunEntry::state);
    const bool tells_failure = failed != current.end() && !runs.is_busy();
    activity_->setText(tells_failure ? (*failed)->name() + ": " + (*failed)->status() : activity());
    set_alarmed(activity_, tells_failure);
}

}  // namespace boundscope::ui
