#include "ui/window/workspace_files.hpp"

#include <QFileInfo>

#include "core/formats/text/decode.hpp"
#include "core/saved/trace.hpp"
#include "core/saved/workspace.hpp"
#include "core/support/atomic_file.hpp"
#include "ui/common/dialogs.hpp"

namespace boundscope::ui {

bool WorkspaceFiles::save(const QString& path) const {
    const VersionPtr open = document.version();
    if (!open) return false;
    struct Text {
        QString title;
        QString source;
        QString text;
    };
    std::vector<Text> texts{
        {document.title(), document.text() == open->text ? open->source : QString(), document.text()}};
    Workspace workspace{{}, setup.plan(), {}};
    for (const RunEntry& entry : runs.entries()) {
        if (entry.record.curve.empty() || entry.state == RunState::Failed) continue;
        const auto model = static_cast<std::size_t>(
            std::ranges::find(texts, entry.version->text, &Text::text) - texts.begin());
        if (model == texts.size())
            texts.push_back({entry.version->title, entry.version->source, entry.version->text});
        workspace.runs.push_back({model, entry.record, entry.is_shown});
        if (entry.is_active()) workspace.runs.back().record.stop = StopReason::Cancelled;
    }
    return wait_for(window, "The workspace could not be saved.", [&] {
        for (const Text& one : texts)
            workspace.models.push_back(
                {one.title.toStdString(), one.source.toStdString(), one.text.toStdString()});
        write_text_file(to_path(path), workspace_text(workspace));
    });
}

bool WorkspaceFiles::open(const QString& path) const {
    Workspace workspace;
    std::vector<VersionPtr> versions;
    const bool is_read = wait_for(window, QFileInfo(path).fileName() + " could not be opened.", [&] {
        workspace = parse_workspace(read_text_file(to_path(path)));
        for (const SavedModel& model : workspace.models)
            versions.push_back(ModelVersion::read(qs(model.title), qs(model.source), qs(model.text)));
        for (const SavedRun& run : workspace.runs) {
            if (!versions[run.model]->model())
                throw FileError("the workspace is damaged: the model of one of its runs has errors");
        }
    });
    if (!is_read || !files.confirm_discard()) return false;
    if (!runs.entries().empty() && ask(window, "The workspace has runs of its own.",
                                       "They replace the runs that are listed now.", {"Open", "Cancel"}) != 0)
        return false;
    files.cancel_loading();
    runs.remove_if([](const RunEntry&) { return true; });
    // It is the workspace's copy, so saving it must not overwrite a file that may have moved on.
    document.adopt(versions.front(), {}, true);
    setup.set_plan(workspace.plan);
    for (SavedRun& run : workspace.runs)
        runs.add_ended(versions[run.model], std::move(run.record), run.is_shown);
    return true;
}

bool WorkspaceFiles::import_curves_from(const QString& path) const {
    const VersionPtr version = runs.version();
    const QString name = QFileInfo(path).fileName();
    std::vector<RunRecord> records;
    const bool is_read = wait_for(window, name + " could not be imported.", [&] {
        if (!version || !version->model()) throw FileError("open the model that it belongs to first");
        records = import_curves(read_text_file(to_path(path)), *version->model());
    });
    for (RunRecord& record : records) {
        record.name =
            record.name.empty() ? name.toStdString() : record.name + " (" + name.toStdString() + ')';
        runs.add_ended(version, std::move(record), true);
    }
    return is_read;
}

}  // namespace boundscope::ui
