#pragma once

#include <QLockFile>
#include <mutex>

#include "core/saved/workspace_size.hpp"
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

    /// How many runs the last write left out, or left without their policy or certificate.
    std::size_t losses() const { return losses_; }
    void set_limits(const WorkspaceLimits& limits) { limits_ = limits; }

    static QString file();

private:
    /// What it returns gives the losses.
    std::function<std::size_t(const std::stop_token&)> writer() const;
    void note_change();
    void write_later();

    const WorkspaceFiles& workspace_;
    QLockFile lock_;
    /// More keeps more, but is written after each change, and read and built again at each start.
    WorkspaceLimits limits_{.bytes = 200'000'000, .models = 20};
    std::size_t losses_ = 0;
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
