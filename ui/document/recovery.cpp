#include "ui/document/recovery.hpp"

#include <QDir>
#include <QJsonDocument>
#include <QJsonObject>
#include <QStandardPaths>
#include <QUuid>

#include "core/support/atomic_file.hpp"
#include "ui/common/text.hpp"
#include "ui/document/kept_choices.hpp"

namespace boundscope::ui {
namespace {

/// A draft without constants or a property is still written as version 1.
constexpr int draft_version = 2;

QDir recovery_folder() {
    QDir folder(QStandardPaths::writableLocation(QStandardPaths::AppLocalDataLocation) + "/recovery");
    folder.mkpath(".");
    return folder;
}

}  // namespace

Recovery::Recovery(ModelDocument& document)
    : document_(document),
      file_(recovery_folder().filePath(QUuid::createUuid().toString(QUuid::Id128) + ".json")),
      lock_(file_ + ".lock") {
    lock_.tryLock();
    delay_.setSingleShot(true);
    delay_.setInterval(700);
    connect(&delay_, &QTimer::timeout, this, &Recovery::store);
    const auto schedule = [this] {
        if (!delay_.isActive()) delay_.start();
    };
    connect(&document, &ModelDocument::text_changed, this, schedule);
    connect(&document, &ModelDocument::choices_changed, this, schedule);
    connect(&document, &ModelDocument::identity_changed, this,
            [this, schedule] { document_.is_modified() ? schedule() : discard(); });
}

Recovery::~Recovery() {
    if (!document_.is_modified()) discard();
}

void Recovery::store() {
    if (!document_.is_modified()) return;
    writer_.start(
        [draft = Draft{file_, document_.title(), document_.path(), document_.text(), document_.choices()},
         mutex = file_mutex_](const JobContext& context) {
            const bool has_choices = draft.choices != ModelChoices();
            QJsonObject json{{"version", has_choices ? draft_version : 1},
                             {"title", draft.title},
                             {"path", draft.path},
                             {"text", draft.text}};
            if (has_choices) json["choices"] = json_of(draft.choices);
            const std::string bytes = QJsonDocument(json).toJson().toStdString();
            const std::scoped_lock lock(*mutex);
            if (!context.stop().stop_requested()) write_atomically(to_path(draft.file), bytes);
        });
}

void Recovery::discard() {
    delay_.stop();
    writer_.cancel();
    const std::scoped_lock lock(*file_mutex_);
    QFile::remove(file_);
}

std::optional<Recovery::Draft> Recovery::read_draft(const QString& file) {
    QFile input(file);
    if (!input.open(QIODevice::ReadOnly)) return std::nullopt;
    const QJsonObject json = QJsonDocument::fromJson(input.readAll()).object();
    if (json["version"].toInt() < 1 || json["version"].toInt() > draft_version) return std::nullopt;
    return Draft{file, json["title"].toString(), json["path"].toString(), json["text"].toString(),
                 choices_in(json["choices"].toObject())};
}

std::vector<Recovery::Draft> Recovery::orphans() {
    std::vector<Draft> drafts;
    for (const QFileInfo& file : recovery_folder().entryInfoList({"*.json"}, QDir::Files, QDir::Time)) {
        QLockFile lock(file.filePath() + ".lock");
        lock.setStaleLockTime(0);  // only a dead owner makes it stale
        if (auto draft = lock.tryLock() ? read_draft(file.filePath()) : std::nullopt)
            drafts.push_back(std::move(*draft));
    }
    return drafts;
}

}  // namespace boundscope::ui
