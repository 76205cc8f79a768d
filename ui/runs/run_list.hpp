#pragma once

#include <QTimer>

#include "ui/jobs/job.hpp"
#include "ui/runs/run_entry.hpp"

namespace boundscope::ui {

/// All runs, executed one after another. Those of the open model and the chosen discount are current. The
/// others stay listed as earlier, and no view mixes them in.
class RunList : public QObject {
    Q_OBJECT

public:
    RunList();

    /// What runs must match to be current.
    void set_subject(VersionPtr version, std::optional<double> discount);
    const VersionPtr& version() const { return version_; }
    /// Null while the text has errors.
    ModelPtr model() const { return version_ ? version_->model() : nullptr; }
    std::optional<double> discount() const { return discount_; }

    const std::vector<RunEntry>& entries() const { return entries_; }
    const RunEntry* find(int id) const;
    bool is_current(const RunEntry& entry) const;
    std::vector<const RunEntry*> current() const;
    bool is_busy() const;

    /// Each takes the place of a current run with the same settings.
    void enqueue(const std::vector<RunSpec>& specs, bool is_automatic = false);
    void add_ended(VersionPtr version, RunRecord record, bool is_shown);
    bool can_continue(int id) const;
    void continue_run(int id, const RunLimits& limits, double precision);
    /// Ends the running one with its result, and drops those that wait.
    void stop();
    void remove_if(const std::function<bool(const RunEntry&)>& is_removed);

    void set_shown(int id, bool is_shown);
    int selected() const { return selected_; }
    void select(int id);

signals:
    /// Rows, their states or what is current.
    void changed();
    /// A curve has grown. At most about ten times a second.
    void progressed();
    /// The set of current results.
    void results_changed();
    void selection_changed();

private:
    RunEntry* entry(int id);
    void start_next();
    void finish(int id, RunResultPtr result);
    void release_old_engines();
    void announce();

    VersionPtr version_;
    std::optional<double> discount_;
    std::vector<RunEntry> entries_;
    std::vector<RunResultPtr> announced_results_;
    int last_id_ = 0;
    int running_id_ = 0;
    int selected_ = 0;
    QTimer progress_delay_;
    Job job_{Lane::Timed};
};

}  // namespace boundscope::ui
