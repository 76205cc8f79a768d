#pragma once

#include "ui/common/widgets.hpp"
#include "ui/runs/run_list.hpp"
#include "ui/runs/run_setup.hpp"

namespace boundscope::ui {

/// The answer so far in one line, over every tab, and beside it what keeps Run from starting.
class Headline : public QWidget {
public:
    Headline(RunList& runs, RunSetup& setup);

private:
    void follow();
    QString warnings() const;

    RunList& runs_;
    RunSetup& setup_;
    QLabel* answer_ = new LineLabel("verdict");
    QLabel* notice_ = new LineLabel("notice");
};

}  // namespace boundscope::ui
