#pragma once

#include <QHash>
#include <QTimer>

#include "ui/jobs/job.hpp"
#include "ui/runs/objectives.hpp"
#include "ui/runs/run_entry.hpp"

namespace boundscope::ui {

/// All runs, executed one after another. Those of the open model and the chosen objective are current. The
/// others stay listed as earlier, and no view mixes them in.
class RunList : public QObject {
    Q_OBJECT

public:
    RunList();

    /// What runs must match to be current.
    void set_subject(VersionPtr version, std::optional<Objective> objective);
    const VersionPtr& version() const { return version_; }
    /// Null while the text has errors.
    ModelPtr model() const { return version_ ? version_->model() : nullptr; }
    /// The model that the objective is about, whose beliefs and signs the results have. Under a goal, a large
    /// one is null until a worker has made it.
    const ModelPtr& posed_model() const { return posed_; }
    ValueKind values() const;
    QString value_title() const { return axis_title(values(), objective_); }
    /// Nothing without a model, or while none is chosen that can be used.
    const std::optional<Objective>& objective() const { return objective_; }
    std::optional<double> discount() const {
        return objective_ ? std::optional(objective_->discount()) : std::nullopt;
    }
    /// 0 without one.
    Index horizon() const { return objective_ ? objective_->steps_at_start() : 0; }
    /// The model and the objective, for the title of an export.
    QString subject() const;

    const std::vector<RunEntry>& entries() const { return entries_; }
    const RunEntry* find(int id) const;
    bool is_current(const RunEntry& entry) const;
    std::vector<const RunEntry*> current() const;
    /// With a run, or with a proof.
    bool is_busy() const;

    /// Each takes the place, and the name, of a current run with the same settings.
    void enqueue(const std::vector<RunSpec>& specs, bool is_automatic = false);
    /// Runs from a file, which have ended or are paused. Their ids and shades are given here.
    void add_saved(std::vector<RunEntry> saved);
    /// What Continue would work on: all that Stop interrupted, or else the selected solver or the tightest.
    std::vector<int> continuable() const;
    void continue_runs(const RunLimits& limits, double precision);
    /// Ends the running one with its result, and pauses those that wait.
    void stop();
    void remove_if(const std::function<bool(const RunEntry&)>& is_removed);
    bool can_prove(int id) const;
    /// Leaves it to the Prover. A run whose engine is gone is repeated, and makes its certificate as it goes.
    /// It stays listed at least until the repeat has converged.
    void prove(int id);
    /// Without a certificate, it keeps the one that it has.
    void set_proof(int id, ProofState state, proof::CertificatePtr certificate = {});
    /// For a run that has lost its own.
    void restore_result(int id, RunResultPtr result);

    void set_shown(int id, bool is_shown);
    /// A name that is taken gets a number.
    void rename(int id, const QString& name);
    /// What the user calls the version with this fingerprint; empty if nothing.
    QString version_name(std::uint64_t fingerprint) const { return version_names_.value(fingerprint); }
    void rename_version(std::uint64_t fingerprint, const QString& name);
    int selected() const { return selected_; }
    void select(int id);

signals:
    /// Rows, their states or what is current.
    void changed();
    /// A curve has grown. At most about ten times a second.
    void progressed();
    /// The current results, policies or their names.
    void results_changed();
    void selection_changed();
    /// What is put in the timed lane now goes before the next run. The one before took `seconds_before`.
    void about_to_run(double seconds_before);

private:
    struct Inbox;

    RunEntry* entry(int id);
    void pose();
    void add(RunEntry added);
    bool can_continue(const RunEntry& entry) const;
    std::string free_name(const RunEntry& entry, const std::string& wanted) const;
    /// `seconds_before` is the time of the run that has just ended, if one has.
    void start_next(std::optional<double> seconds_before = {});
    void fetch_progress();
    void fail(const QString& cause, bool is_internal);
    void finish(int id, RunResultPtr result);
    void replace_original_of(int id);
    void release_old_engines();
    void announce();

    VersionPtr version_;
    std::optional<Objective> objective_;
    ModelPtr posed_;
    std::vector<RunEntry> entries_;
    QHash<std::uint64_t, QString> version_names_;
    std::vector<std::tuple<RunResultPtr, PolicyPtr, std::string>> announced_results_;
    int last_id_ = 0;
    int running_id_ = 0;
    int selected_ = 0;
    /// The run that Stop ended last, until something else is started or selected.
    int interrupted_ = 0;
    std::shared_ptr<Inbox> inbox_;
    QTimer fetch_timer_;
    Job job_{Lane::Timed};
    Job poser_;
};

}  // namespace boundscope::ui
