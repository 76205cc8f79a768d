#pragma once

#include <QAction>

#include "ui/document/document_files.hpp"
#include "ui/runs/findings.hpp"
#include "ui/runs/prover.hpp"
#include "ui/runs/run_setup.hpp"

namespace boundscope::ui {

/// Run, Stop, Continue and what can be done with one run, each enabled when it makes sense.
class RunActions : public QObject {
    Q_OBJECT

public:
    RunActions(ModelDocument& document, DocumentFiles& files, Findings& findings, Prover& prover,
               RunSetup& setup);

    QAction* const run;
    QAction* const stop;
    QAction* const go_on;
    /// For the selected run.
    QList<QAction*> on_selected;
    QList<QAction*> on_all;

signals:
    void started();

private:
    /// A press that comes while the model is being edited or read waits for it.
    void start_when_ready();
    void update();

    ModelDocument& document_;
    DocumentFiles& files_;
    RunList& runs_;
    Recomputer& recomputer_;
    Prover& prover_;
    RunSetup& setup_;
    bool is_start_wanted_ = false;
};

}  // namespace boundscope::ui
