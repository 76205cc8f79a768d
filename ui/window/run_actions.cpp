#include "ui/window/run_actions.hpp"

#include <QApplication>
#include <QClipboard>

namespace boundscope::ui {

RunActions::RunActions(ModelDocument& document, DocumentFiles& files, Findings& findings, Prover& prover,
                       RunSetup& setup)
    : run(make_action(this, "run", "&Run", Qt::Key_F5, "Queues the chosen bounds and solvers.",
                      [this] {
                          is_start_wanted_ = true;
                          document_.take_typing();
                          start_when_ready();
                      })),
      stop(make_action(
          this, "stop", "&Stop", Qt::SHIFT | Qt::Key_F5,
          "Ends the run and keeps its result, which is still a true bound. Queued runs wait for Continue.",
          [this] {
              is_start_wanted_ = false;
              recomputer_.stop();
              prover_.stop();
              runs_.stop();
          })),
      go_on(make_action(
          this, "continue", "&Continue", Qt::Key_F6,
          "Goes on with what was stopped, or with the selected or the best solver, under the limits that "
          "are set now.",
          [this] {
              // An edit makes it another model, to which the runs do not belong.
              if (!document_.finish_reading().isEmpty() || !setup_.problem().isEmpty()) return;
              const RunSpec settings = setup_.plan().settings;
              runs_.continue_runs(settings.limits, settings.precision.value_or(default_solver_precision));
          })),
      document_(document),
      files_(files),
      runs_(findings.runs()),
      recomputer_(findings.recomputer()),
      prover_(prover),
      setup_(setup) {
    const auto selected = [this] { return runs_.find(runs_.selected()); };
    on_selected = {
        make_action(this, "repeat", "Re&peat Run", {}, "Runs it again, with its own settings.",
                    [this, selected] { runs_.enqueue({*selected()->record.spec}); }),
        make_action(this, "copy_command", "Copy Command &Line", {}, "The same run on the command line.",
                    [selected] { QApplication::clipboard()->setText(selected()->command_line()); }),
        make_action(this, "remove", "Re&move Run", {}, {}, [this] {
            runs_.remove_if([id = runs_.selected()](const RunEntry& entry) { return entry.id == id; });
        })};
    on_all = {
        make_action(
            this, "clear_earlier", "Remove &Earlier Runs", {}, {},
            [this] { runs_.remove_if([this](const RunEntry& entry) { return !runs_.is_current(entry); }); }),
        make_action(this, "clear", "Remove &All Runs", {}, {},
                    [this] { runs_.remove_if([](const RunEntry&) { return true; }); })};

    for (const auto signal : {&RunList::changed, &RunList::selection_changed})
        connect(&runs_, signal, this, &RunActions::update);
    connect(&setup, &RunSetup::changed, this, &RunActions::update);
    connect(&prover, &Prover::running_changed, this, &RunActions::update);
    connect(&recomputer_, &Recomputer::running_changed, this, &RunActions::update);
    connect(&document, &ModelDocument::editing_changed, this, &RunActions::update);
    connect(&document, &ModelDocument::edit_refused, this, [this] { is_start_wanted_ = false; });
    connect(&document, &ModelDocument::version_changed, this, &RunActions::start_when_ready,
            Qt::QueuedConnection);
    connect(&files, &DocumentFiles::loading_changed, this, &RunActions::start_when_ready,
            Qt::QueuedConnection);
    update();
}

void RunActions::start_when_ready() {
    update();
    if (files_.is_loading() || !document_.is_settled() || !std::exchange(is_start_wanted_, false) ||
        !setup_.problem().isEmpty())
        return;
    runs_.enqueue(setup_.plan().specs());
    emit started();
}

void RunActions::update() {
    const RunEntry* selected = runs_.find(runs_.selected());
    const bool has_settings = selected != nullptr && selected->record.spec;
    // The value that is being typed may be the one that mends the model.
    run->setEnabled(setup_.problem().isEmpty() || files_.is_loading() || document_.is_being_edited());
    stop->setEnabled(runs_.is_busy() || !recomputer_.subject().isEmpty() || !prover_.subject().isEmpty());
    go_on->setEnabled(!runs_.continuable().empty() && setup_.problem().isEmpty());
    on_selected[0]->setEnabled(has_settings && runs_.is_current(*selected) && !selected->is_active());
    on_selected[1]->setEnabled(has_settings);
    on_selected[2]->setEnabled(selected != nullptr);
    on_all[0]->setEnabled(runs_.current().size() < runs_.entries().size());
    on_all[1]->setEnabled(!runs_.entries().empty());
}

}  // namespace boundscope::ui
