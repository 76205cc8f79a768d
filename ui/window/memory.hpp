#pragma once

#include <QLockFile>
#include <mutex>

#include "ui/window/workspace_files.hpp"

namespace boundscope::ui {

/// Keeps the model, the settings and the runs in a workspace of its own, so that they come back after an end
/// or a crash. Unsaved edits are left to Recovery. Of several windows, the first has the memory.
class Memory : public QObject {
public:
    explicit Memory(const WorkspaceFiles& workspace);

    /// Brings the last state back, and keeps it up to date from then on. False when there was none.
    bool recall();
    /// Writes what is not written yet. False when the state cannot be kept.
    bool keep_now();

    static QString file();

private:
    std::function<void(const std::stop_token&)> writer() const;
    void note_change();
    void write_later();

    const WorkspaceFiles& workspace_;
    QLockFile lock_;
    bool is_active_ = false;
    bool has_changes_ = false;
    /// What the last write took.
    double write_seconds_ = 0.0;
    QTimer delay_;
    /// Held while the file is written, so that a late write cannot replace a newer one.
    std::shared_ptr<std::mutex> file_mutex_ = std::make_shared<std::mutex>();
    /// Between runs, so that it costs them no time.
    Job between_runs_{Lane::Timed};
    Job at_once_;
};

}  // namespace boundscope::ui
