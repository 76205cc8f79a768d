#pragma once

#include <filesystem>

#include "core/formats/model_choices.hpp"
#include "core/run/run_plan.hpp"
#include "core/saved/run_record.hpp"

namespace boundscope {

struct SavedModel {
    std::string title;
    /// The file or bundled name that it came from; empty for a model that was edited or never saved.
    std::string source;
    std::string text;
    /// What the user calls this version in the list of runs; empty for the title.
    std::string name = {};
    ModelChoices choices = {};
    bool operator==(const SavedModel&) const = default;
};

struct SavedRun {
    /// Its place in the workspace's models.
    std::size_t model = 0;
    /// A run that was still waiting has settings, and no curve.
    RunRecord record;
    bool is_shown = true;
    /// Null for a bound on its own, and in files of format 1.
    PolicyPtr policy = {};
    /// Whether an edit started it, and not the user.
    bool is_automatic = false;
    /// Reading a workspace does not check it.
    proof::CertificatePtr certificate = {};
    /// Whether it comes from a file of format 1, whose release did not count rounding in its bounds.
    bool ignores_rounding = false;
    /// For an imported curve: settings that give the objective which was chosen when it came in.
    std::optional<RunSpec> imported_under = {};
    bool operator==(const SavedRun& other) const;
};

/// Everything on the screen that is worth keeping. Each run keeps the model that it ran on.
struct Workspace {
    /// The first is the one that was open.
    std::vector<SavedModel> models;
    RunPlan plan;
    std::vector<SavedRun> runs;
    /// The file that saving the open model writes to. Only the window's own memory has one.
    std::string open_file = {};
    bool operator==(const Workspace&) const = default;
};

/// Format 2 is versioned JSON, a zero byte, and the policies' numbers and the certificates. A model that is
/// an edit of an earlier one is held as its difference. Format 1 is JSON alone.
std::string workspace_text(const Workspace& workspace);
/// Throws FileError for a file that is damaged, or from a newer version.
Workspace parse_workspace(std::string_view text);

/// Atomically, through gzip. Both throw FileError.
void save_workspace(const Workspace& workspace, const std::filesystem::path& path);
/// It may be compressed or not.
Workspace load_workspace(const std::filesystem::path& path);

}  // namespace boundscope
