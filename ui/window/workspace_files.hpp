#pragma once

#include "ui/document/document_files.hpp"
#include "ui/runs/run_list.hpp"
#include "ui/runs/run_setup.hpp"

namespace boundscope::ui {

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
};

}  // namespace boundscope::ui
