#pragma once

#include <QSet>

#include "ui/runs/run_list.hpp"

namespace boundscope::ui {

/// A bound's tables are too large to keep for every run, or to save. This computes them again, one run at a
/// time, and leaves the run's own figures as they are. It gives way to any real run.
class Recomputer : public QObject {
    Q_OBJECT

public:
    explicit Recomputer(RunList& runs);

    /// The bounds come first, and then the one solver that the views show.
    void start_next();
    /// The run that it works on; empty while it rests.
    QString subject() const;
    /// It leaves the current runs alone from now on, until one is selected.
    void stop();

signals:
    void running_changed();
    void given_up();

private:
    const RunEntry* next_wanted() const;

    RunList& runs_;
    int working_on_ = 0;
    QSet<int> left_alone_;
    Job job_{Lane::Timed};
};

}  // namespace boundscope::ui
