#include "ui/document/document_files.hpp"

#include <QApplication>
#include <QFileInfo>
#include <QRegularExpression>
#include <QSettings>
#include <sstream>

#include "core/formats/text/decode.hpp"
#include "core/generators/catalogue.hpp"
#include "core/run/bundled_programs.hpp"
#include "core/run/model_source.hpp"
#include "core/support/atomic_file.hpp"
#include "ui/common/dialogs.hpp"
#include "ui/common/text.hpp"
#include "ui/document/kept_choices.hpp"
#include "ui/document/problems.hpp"

namespace boundscope::ui {
namespace {

constexpr const char* recent_files_key = "files/recent";
constexpr const char* not_saved = "The model was not saved, because your last edit could not be made.";

QString first_errors(const ModelVersion& version) {
    constexpr qsizetype most_shown = 5;
    QStringList lines;
    std::vector<Problem> problems = problems_in(version.loaded.diagnostics);
    std::ranges::stable_sort(problems, {}, &Problem::severity);
    for (const Problem& problem : problems) {
        // A warning may be what explains an error.
        if (problem.severity != Severity::Note) lines.push_back(problem.text);
    }
    const qsizetype more = lines.size() - most_shown;
    return lines.mid(0, most_shown).join("\n\n") +
           (more > 0 ? QString("\n\n…and %1 more.").arg(more) : QString());
}

std::string properties_for(const QString& path, std::string_view model_text) {
    return !path.isEmpty() && model_formats().of_text(model_text).takes_choices
               ? properties_beside(to_path(path))
               : "";
}

}  // namespace

QString model_filters() {
    return qs(model_formats().open_filter("POMDP models"));
}

DocumentFiles::DocumentFiles(ModelDocument& document, QWidget* window)
    : document_(document), window_(window), recovery_(document) {
    connect(&loader_, &Job::running_changed, this, &DocumentFiles::loading_changed);
    connect(&loader_, &Job::failed, this, [this](const QString& cause) {
        loader_.cancel();
        show_error(window_, loading_title_ + " could not be opened.", capitalised(cause));
    });
    connect(&document, &ModelDocument::identity_changed, this, &DocumentFiles::watch);
    for (const auto signal : {&ModelDocument::choices_changed, &ModelDocument::identity_changed})
        connect(&document, signal, this, [this] { keep_choices(document_.origin(), document_.choices()); });
    connect(&document, &ModelDocument::replaced, this, [this] {
        disk_reader_.cancel();
        disk_text_ = document_.text();
    });
    disk_delay_.setSingleShot(true);
    disk_delay_.setInterval(300);
    connect(&disk_delay_, &QTimer::timeout, this, &DocumentFiles::check_disk);
    connect(&watcher_, &QFileSystemWatcher::fileChanged, &disk_delay_, qOverload<>(&QTimer::start));
    // Editors that save by renaming end the watch on the file itself, and a properties file may appear.
    connect(&watcher_, &QFileSystemWatcher::directoryChanged, this, [this] {
        const bool takes_choices = document_.version() && document_.version()->takes_choices();
        if (takes_choices || !watcher_.files().contains(document_.path())) disk_delay_.start();
    });
}

void DocumentFiles::open_file(const QString& path) {
    const QString absolute = QFileInfo(path).absoluteFilePath();
    if (!confirm_discard()) return;
    load({QFileInfo(absolute).fileName(), absolute, absolute,
          [absolute](const std::stop_token& stop) { return read_text_file(to_path(absolute), stop); }});
}

void DocumentFiles::open_bundled(const QString& key) {
    const Benchmark* benchmark = find_benchmark(key.toStdString());
    const BundledProgram* program = find_bundled_program(key.toStdString());
    if ((benchmark == nullptr && program == nullptr) || !confirm_discard()) return;
    load({qs(program != nullptr ? program->name : benchmark->name), key, {}, [key](const std::stop_token&) {
              return bundled_text(key.toStdString());
          }});
}

void DocumentFiles::open_new(const QString& title, std::function<std::string()> make_text) {
    if (confirm_discard()) load_new(title, std::move(make_text));
}

void DocumentFiles::load_new(const QString& title, std::function<std::string()> make_text) {
    load({title, {}, {}, [make_text = std::move(make_text)](const std::stop_token&) { return make_text(); }});
}

void DocumentFiles::open_version(const VersionPtr& version) {
    if (document_.finish_edits().isEmpty() && version->text == document_.text()) {
        cancel_loading();
        return document_.return_to(*version);
    }
    if (!confirm_discard()) return;
    cancel_loading();
    document_.adopt(version, {}, true);
}

void DocumentFiles::resume(const VersionPtr& version, const QString& path) {
    document_.adopt(version, path, true);
    check_disk();
}

void DocumentFiles::open_cassandra_copy() {
    document_.finish_reading();
    const ModelPtr model = document_.version()->model();
    if (!model) return;
    open_new(QFileInfo(document_.title()).baseName() + " (copy)",
             [model, title = document_.title().toStdString()] {
                 std::ostringstream text;
                 write_model(*model, model_formats().usual(), "Converted by Boundscope from " + title, text);
                 return std::move(text).str();
             });
}

bool DocumentFiles::offer_recovery() {
    for (const Recovery::Draft& draft : Recovery::orphans()) {
        const int answer = ask(window_, "Boundscope ended with unsaved edits.",
                               "Do you want to recover your edits to " + draft.title + '?',
                               {"Recover", "Delete them", "Not now"});
        if (answer == 1) QFile::remove(draft.file);
        if (answer != 0) continue;
        VersionPtr version;
        if (!wait_for(window_, "The edits could not be recovered.", [&] {
                version = ModelVersion::read(draft.title, {}, draft.text, {{}, {}, true, draft.choices});
            }))
            continue;
        document_.adopt(version, draft.path, false);
        recovery_.take_over(draft.file);
        emit editor_wanted();
        return true;
    }
    return false;
}

void DocumentFiles::load(const Request& request) {
    loading_title_ = request.title;
    loader_.start(
        [this, request, kept = kept_choices(request.source)](const JobContext& context) {
            double reported = 0.0;
            const auto on_progress = [&](double done) {
                if (std::abs(done - reported) >= 0.01)
                    context.post([this, done = reported = done] { emit loading_progressed(done); });
            };
            const std::string text = request.text(context.stop());
            ModelChoices choices = kept.value_or(ModelChoices());
            choices.properties_file = properties_for(request.path, text);
            return ModelVersion::read(request.title, request.source, qs(text),
                                      {context.stop(), on_progress, true, std::move(choices)});
        },
        [this, request, text = document_.text()](const VersionPtr& version) {
            finish_loading(request, version, text);
        });
}

void DocumentFiles::finish_loading(const Request& request, const VersionPtr& version,
                                   const QString& text_at_start) {
    loader_.cancel();
    const bool has_errors = !version->model() && !version->lacks_only_choices();
    if (has_errors && ask(window_, request.title + " has errors.", first_errors(*version),
                          {"Open in the editor", "Cancel"}) != 0)
        return;
    document_.finish_edits();
    if (document_.text() != text_at_start && !confirm_discard()) return;
    document_.adopt(version, request.path, true);
    if (!request.path.isEmpty()) remember(request.path);
    if (!version->model()) emit editor_wanted();
}

bool DocumentFiles::take_edits(const QString& failure) {
    const QString refusal = document_.finish_edits();
    if (!refusal.isEmpty()) show_error(window_, failure, refusal);
    return refusal.isEmpty();
}

bool DocumentFiles::save() {
    return document_.path().isEmpty() ? save_as() : save_to(document_.path());
}

bool DocumentFiles::save_as() {
    if (!take_edits(not_saved)) return false;
    const ModelFormat& format = model_formats().of_text(document_.text().left(100'000).toStdString());
    const QString name = document_.title()
                             .toLower()
                             .replace(QRegularExpression("[^\\w.]+"), "-")
                             .remove(QRegularExpression("-$"));
    const QString path =
        choose_file_to_save(window_, "Save model", document_.path().isEmpty() ? name : document_.path(),
                            qs(dialog_filter(format.name, {format.endings.front()})));
    return !path.isEmpty() && save_to(path);
}

bool DocumentFiles::save_to(const QString& path) {
    if (!take_edits(not_saved)) return false;
    const QString text = document_.text();
    if (!wait_for(window_, "The model could not be saved. Your edits are still here.",
                  [&] { write_text_file(to_path(path), text.toStdString()); })) {
        return false;
    }
    disk_reader_.cancel();
    disk_text_ = text;
    if (document_.text() != text) return save_to(path);  // a reload landed meanwhile
    document_.mark_saved(path);
    remember(path);
    return true;
}

bool DocumentFiles::confirm_discard() {
    if (!take_edits("Your last edit could not be made.")) return false;
    if (!document_.is_modified()) return true;
    const int answer = ask(window_, document_.title() + " has unsaved edits.", "Do you want to save them?",
                           {"Save", "Discard", "Cancel"});
    return answer == 1 || (answer == 0 && save());
}

QStringList DocumentFiles::recent_files() {
    return QSettings().value(recent_files_key).toStringList();
}

void DocumentFiles::remember(const QString& path) {
    QStringList files = recent_files();
    files.removeAll(path);
    files.prepend(path);
    QSettings().setValue(recent_files_key, files.mid(0, 8));
    emit recent_files_changed();
}

void DocumentFiles::watch() {
    const QStringList watched = watcher_.files() + watcher_.directories();
    QStringList wanted;
    if (!document_.path().isEmpty()) {
        wanted = {document_.path(), QFileInfo(document_.path()).absolutePath()};
        if (const auto properties = properties_path_beside(to_path(document_.path())))
            wanted.push_back(from_path(*properties));
    }
    if (QSet(watched.begin(), watched.end()) == QSet(wanted.begin(), wanted.end())) return;
    if (!watched.isEmpty()) watcher_.removePaths(watched);
    if (!wanted.isEmpty()) watcher_.addPaths(wanted);
}

void DocumentFiles::check_disk() {
    if (document_.path().isEmpty()) return;
    if (QApplication::activeModalWidget() != nullptr) return disk_delay_.start();
    watch();
    disk_reader_.start(
        [path =
             document_.path()](const JobContext& context) -> std::optional<std::pair<QString, std::string>> {
            if (!QFileInfo::exists(path)) return std::nullopt;
            const std::string text = read_text_file(to_path(path), context.stop());
            return std::pair(qs(text), properties_for(path, text));
        },
        [this](const std::optional<std::pair<QString, std::string>>& texts) {
            if (!texts) return document_.undo_stack().resetClean();  // the only copy is now this one
            take_properties_file(texts->second);
            if (texts->first != disk_text_) take_disk_text(texts->first);
        });
}

/// A model that was saved elsewhere keeps the properties that it came with.
void DocumentFiles::take_properties_file(const std::string& text) {
    ModelChoices choices = document_.choices();
    if (!text.empty()) choices.properties_file = text;
    document_.set_choices(std::move(choices));
}

/// A reload is an edit, so it can be undone.
void DocumentFiles::take_disk_text(const QString& text) {
    disk_text_ = text;
    document_.finish_edits();
    if (document_.is_modified() && text != document_.text() &&
        ask(window_, document_.title() + " has changed on disk.",
            "You also have unsaved edits. Undo brings them back after a reload.",
            {"Reload", "Keep my edits"}) != 0) {
        return document_.undo_stack().resetClean();
    }
    document_.change_text(TextChange::between(document_.text(), text), "reload");
    document_.mark_saved(document_.path());
}

}  // namespace boundscope::ui
