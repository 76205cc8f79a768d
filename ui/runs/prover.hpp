#pragma once

#include "ui/runs/run_list.hpp"

namespace boundscope::ui {

/// Makes and checks the certificates that are wanted of current runs, one at a time.
class Prover : public QObject {
    Q_OBJECT

public:
    explicit Prover(RunList& runs);

    /// Checks a file against the open model and objective. If it holds, it is listed as a proven run.
    void open(const QString& path);
    /// The run or the file that it works on; empty while it rests.
    QString subject() const;
    void stop();

signals:
    void running_changed();
    void refused(const QString& headline, const QString& cause);

private:
    void start_next();
    void fail(const QString& cause);

    RunList& runs_;
    int working_on_ = 0;
    QString opened_name_;
    /// It shares a run's engine, so it is never cancelled: the run is left alone until the work has ended.
    Job prover_{Lane::Timed};
    Job reader_;
};

}  // namespace boundscope::ui
