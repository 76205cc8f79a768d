#pragma once

#include "core/run/run_plan.hpp"
#include "core/saved/run_record.hpp"

namespace boundscope {

struct SavedModel {
    std::string title;
    /// The file or bundled name that it came from; empty for a model that was edited or never saved.
    std::string source;
    std::string text;
    bool operator==(const SavedModel&) const = default;
};

struct SavedRun {
    /// Its place in the workspace's models.
    std::size_t model = 0;
    RunRecord record;
    bool is_shown = true;
    bool operator==(const SavedRun&) const = default;
};

/// Everything on the screen that is worth keeping. Each run keeps the text of the model that it ran on.
struct Workspace {
    /// The first is the one that was open.
    std::vector<SavedModel> models;
    RunPlan plan;
    std::vector<SavedRun> runs;
    bool operator==(const Workspace&) const = default;
};

/// Versioned JSON.
std::string workspace_text(const Workspace& workspace);
/// Throws FileError for a file that is damaged, or from a newer version.
Workspace parse_workspace(std::string_view text);

}  // namespace boundscope
