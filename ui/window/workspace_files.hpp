#pragma once

#include "core/saved/workspace_size.hpp"
#include "ui/document/document_files.hpp"
#include "ui/runs/run_list.hpp"
#include "ui/runs/run_setup.hpp"

namespace boundscope::ui {

/// A workspace whose models have been read.
struct OpenedWorkspace {
    Workspace saved;
    std::vector<VersionPtr> versions;

    /// Slow, so it is for workers. Throws FileError.
    static OpenedWorkspace read(const QString& path);
};

/// Saves and reopens the model, the settings and the runs together, and brings in curves from elsewhere.
struct WorkspaceFiles {
    QWidget* window;
    ModelDocument& document;
    DocumentFiles& files;
    RunList& runs;
    RunSetup& setup;

    /// Each shows its own failure, and then changes nothing.
    bool save(const QString& path) const;
    bool open(const QString& path) const;
    bool import_curves_from(const QString& path) const;

    struct Snapshot {
        Workspace workspace;
        /// As fit_within counts them.
        std::size_t losses = 0;
    };
    /// The state as it is now, with the text of `open` as its model. What this returns may run on any thread.
    std::function<Snapshot()> snapshot(VersionPtr open, std::optional<WorkspaceLimits> limits = {}) const;
    /// All but the open model.
    void take_settings_and_runs(OpenedWorkspace opened) const;
};

}  // namespace boundscope::ui
