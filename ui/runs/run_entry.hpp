#pragma once

#include <QColor>

#include "core/run/run.hpp"
#include "core/saved/run_record.hpp"
#include "ui/document/model_version.hpp"

namespace boundscope::ui {

/// A run that was queued when Stop came is paused.
enum class RunState { Queued, Running, Paused, Ended, Failed };

/// Proven means that the checker has accepted the certificate in this very program, and never that a file
/// says so.
enum class ProofState { None, Wanted, Checking, Proven, Refused };

/// One row of the runs table.
struct RunEntry {
    int id = 0;
    VersionPtr version;
    /// Its curve grows while it runs.
    RunRecord record;
    RunState state = RunState::Queued;
    /// Null for a run that was imported, reopened or long set aside, until a view has it recomputed.
    RunResultPtr result = {};
    /// The one that earns this interval. It outlives the result.
    PolicyPtr policy = {};
    /// Kept while the run can be continued or proven.
    std::shared_ptr<Run> engine = {};
    boundscope::proof::CertificatePtr certificate = {};
    ProofState proof = ProofState::None;
    bool is_shown = true;
    /// Whether an edit started it, and not the user.
    bool is_automatic = false;
    /// Whether it failed by a fault of the program's own.
    bool has_internal_error = false;
    /// As in SavedRun.
    bool ignores_rounding = false;
    /// Tells it from other runs of the same method.
    int shade = 0;
    /// That of its settings or its certificate. An imported curve has the one that was chosen when it came
    /// in, and from an old workspace none.
    std::optional<Objective> objective = {};

    /// The run whose place it takes, once it has converged.
    int repeats = 0;

    /// Under its objective.
    ValueKind values() const;
    /// Then it has no certificate.
    bool is_infinite() const { return interval().is_infinite(); }
    QString name() const { return QString::fromStdString(record.name); }
    QColor colour() const;
    Interval interval() const { return record.curve.empty() ? Interval() : record.curve.back().interval; }
    /// Infinite while an end is missing.
    double width() const { return interval().gap().value_or(std::numeric_limits<double>::infinity()); }
    double seconds() const { return record.curve.empty() ? 0.0 : record.curve.back().seconds; }
    bool is_solver() const {
        return record.spec ? record.spec->solver.has_value() : interval().gap().has_value();
    }
    bool is_active() const { return state == RunState::Queued || state == RunState::Running; }
    /// An opened certificate, which has an interval but no curve to draw.
    bool is_bare_certificate() const { return !record.spec && certificate; }
    bool is_under(const std::optional<Objective>& other) const;
    bool is_same_method(const RunEntry& other) const;
    QString status() const;
    QString proof_status() const;
    /// Empty for an imported curve.
    QString command_line() const;
};

}  // namespace boundscope::ui
