#include "ui/window/workspace_files.hpp"

#include <QFileInfo>

#include "core/formats/text/decode.hpp"
#include "core/model/posing.hpp"
#include "core/saved/trace.hpp"
#include "core/support/atomic_file.hpp"
#include "ui/common/dialogs.hpp"

namespace boundscope::ui {
namespace {

bool is_layer_of(const Policy& policy, const Pomdp& model) {
    return policy.state_count() == model.state_count() &&

           std::ranges::all_of(policy.groups(), [&](const VectorGroup& group) {
               return std::ranges::all_of(group.vectors, [&](const AlphaVector& vector) {
                   return vector.action < model.action_count();
               });
           });
}

bool is_policy_of(const Policy& policy, const Pomdp& model) {
    for (Index steps = 1; steps <= policy.horizon().value_or(1); ++steps) {
        if (!is_layer_of(policy.at_steps(steps), model)) return false;
    }
    return true;
}

void require_sound(const SavedRun& run, const ModelPtr& model) {
    if (!model) throw FileError("the workspace is damaged: the model of one of its runs has errors");
    if (run.policy && !is_policy_of(*run.policy, *model))
        throw FileError("the workspace is damaged: one of its policies does not fit its model");
    const std::optional<RunSpec>& settings = run.record.spec ? run.record.spec : run.imported_under;
    if (const auto problem = settings ? problem_with(*settings, *model) : std::nullopt)
        throw FileError("the workspace is damaged: one of its runs has impossible settings. " + *problem);
    if (run.policy && (!run.record.spec || policy_misfit(*run.policy, *objective_of(*settings, *model))))
        throw FileError("the workspace is damaged: one of its policies does not fit its run's objective");
}

/// Versions that differ only in their discount or horizon are saved as one, so no run may rely on those.
void pin_objective(SavedRun& run, const Objective& objective, const Pomdp& model) {
    std::optional<RunSpec>& settings = run.record.spec ? run.record.spec : run.imported_under;
    settings = with_objective(settings.value_or(RunSpec()), objective, model);
}

}  // namespace

OpenedWorkspace OpenedWorkspace::read(const QString& path) {
    OpenedWorkspace opened{load_workspace(to_path(path)), {}};
    for (SavedModel& model : opened.saved.models) {
        opened.versions.push_back(ModelVersion::read(qs(model.title), qs(model.source),
                                                     qs(std::exchange(model.text, {})),
                                                     {{}, {}, true, model.choices}));
    }
    for (const SavedRun& run : opened.saved.runs) require_sound(run, opened.versions[run.model]->model());
    return opened;
}

std::function<WorkspaceFiles::Snapshot()> WorkspaceFiles::snapshot(
    VersionPtr open, std::optional<WorkspaceLimits> limits) const {
    // With other constants it is another model, to which no run belongs.
    if (open->choices != document.choices())
        open = std::make_shared<const ModelVersion>(
            ModelVersion{open->title, open->source, open->text, {}, 0, document.choices()});
    std::vector<VersionPtr> versions{open};
    Workspace workspace{{}, setup.plan(), {}};
    for (const RunEntry& entry : runs.entries()) {
        // What an edit started by itself is not worth keeping that edit for.
        const bool is_leftover = entry.is_automatic && entry.version->fingerprint != open->fingerprint;
        if (is_leftover || entry.state == RunState::Failed || entry.proof == ProofState::Refused) continue;
        const auto model = static_cast<std::size_t>(
            std::ranges::find(versions, entry.version->fingerprint, &ModelVersion::fingerprint) -
            versions.begin());
        if (model == versions.size()) versions.push_back(entry.version);
        SavedRun& run = workspace.runs.emplace_back(
            SavedRun{model, entry.record, entry.is_shown, entry.policy, entry.is_automatic});
        if (entry.objective && !entry.is_bare_certificate())
            pin_objective(run, *entry.objective, *versions[model]->model());
        run.certificate = entry.certificate;
        run.ignores_rounding = entry.ignores_rounding;
        if (entry.state == RunState::Running && !entry.record.curve.empty()) {
            run.record.stop = StopReason::Cancelled;
            run.policy.reset();  // it is that of an earlier end
        }
    }
    for (const VersionPtr& version : versions) {
        workspace.models.push_back({version->title.toStdString(),
                                    version->source.toStdString(),
                                    {},
                                    runs.version_name(version->fingerprint).toStdString(),
                                    version->choices});
    }
    return [versions, limits, without_texts = std::move(workspace)] {
        Snapshot whole{without_texts};
        std::vector<std::size_t> built_bytes;
        for (std::size_t i = 0; i < versions.size(); ++i) {
            whole.workspace.models[i].text = versions[i]->text.toStdString();
            built_bytes.push_back(versions[i]->model() ? versions[i]->model()->byte_count() : 0);
        }
        if (limits) whole.losses = fit_within(whole.workspace, *limits, built_bytes);
        return whole;
    };
}

void WorkspaceFiles::take_settings_and_runs(OpenedWorkspace opened) const {
    setup.set_plan(opened.saved.plan);
    for (std::size_t i = 0; i < opened.versions.size(); ++i) {
        if (const std::string& name = opened.saved.models[i].name; !name.empty())
            runs.rename_version(opened.versions[i]->fingerprint, qs(name));
    }
    std::vector<RunEntry> entries;
    for (SavedRun& run : opened.saved.runs) {
        const RunState state = run.record.curve.empty() ? RunState::Paused : RunState::Ended;
        entries.push_back({.version = opened.versions[run.model],
                           .record = std::move(run.record),
                           .state = state,
                           .policy = run.policy,
                           .certificate = run.certificate,
                           .proof = run.certificate ? ProofState::Wanted : ProofState::None,
                           .is_shown = run.is_shown,
                           .is_automatic = run.is_automatic,
                           .ignores_rounding = run.ignores_rounding});
        if (run.imported_under && !entries.back().record.spec)
            entries.back().objective =
                objective_of(*run.imported_under, *opened.versions[run.model]->model());
    }
    runs.add_saved(std::move(entries));
}

bool WorkspaceFiles::save(const QString& path) const {
    if (!files.take_edits("The workspace was not saved, because your last edit could not be made."))
        return false;
    document.finish_reading();
    if (!document.version()) return false;
    // The text is ahead of the version if reading it has failed.
    auto open = std::make_shared<ModelVersion>(*document.version());
    if (!document.is_settled()) *open = {document.title(), {}, document.text(), {}, 0, document.choices()};
    return wait_for(window, "The workspace could not be saved.",
                    [&path, make = snapshot(open)] { save_workspace(make().workspace, to_path(path)); });
}

bool WorkspaceFiles::open(const QString& path) const {
    OpenedWorkspace opened;
    const bool is_read = wait_for(window, QFileInfo(path).fileName() + " could not be opened.",
                                  [&] { opened = OpenedWorkspace::read(path); });
    if (!is_read || !files.confirm_discard()) return false;
    const int answer = runs.entries().empty() ? 0
                                              : ask(window, "The workspace has runs of its own.",
                                                    "What should become of the runs that are listed now?",
                                                    {"Remove them", "Keep them too", "Cancel"});
    if (answer == 2) return false;
    files.cancel_loading();
    if (answer == 0) runs.remove_if([](const RunEntry&) { return true; });
    // It is the workspace's copy, so saving it must not overwrite a file that may have moved on.
    document.adopt(opened.versions.front(), {}, true);
    take_settings_and_runs(std::move(opened));
    return true;
}

bool WorkspaceFiles::import_curves_from(const QString& path) const {
    const VersionPtr version = runs.version();
    const std::optional<Objective> objective = runs.objective();
    const QString name = QFileInfo(path).fileName();
    std::vector<RunRecord> records;
    const bool is_read = wait_for(window, name + " could not be imported.", [&] {
        if (!version || !version->model()) throw FileError("open the model that it belongs to first");
        records = import_curves(read_text_file(to_path(path)),
                                *(objective ? posed(version->model(), *objective) : version->model()));
    });
    std::vector<RunEntry> entries;
    for (RunRecord& record : records) {
        record.name =
            record.name.empty() ? name.toStdString() : record.name + " (" + name.toStdString() + ')';
        entries.push_back({.version = version,
                           .record = std::move(record),
                           .state = RunState::Ended,
                           .objective = objective});
    }
    runs.add_saved(std::move(entries));
    return is_read;
}

}  // namespace boundscope::ui
