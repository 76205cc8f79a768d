#pragma once

#include <QToolButton>

#include "ui/common/widgets.hpp"
#include "ui/document/document_files.hpp"
#include "ui/runs/findings.hpp"
#include "ui/runs/prover.hpp"

namespace boundscope::ui {

/// The foot of the window: the handle that unfolds the runs, and what is being done or has gone wrong.
class ActivityBar : public QWidget {
public:
    /// `show_runs` is checked while the runs are unfolded.
    ActivityBar(QAction* show_runs, Findings& findings, const Prover& prover, DocumentFiles& files);

private:
    void follow();
    QString activity() const;
    QWidget* loading_gauge(DocumentFiles& files);

    Findings& findings_;
    const Prover& prover_;
    QToolButton* handle_ = new QToolButton;
    QLabel* activity_ = new LineLabel("activity");
};

}  // namespace boundscope::ui
