#pragma once

#include <QFile>
#include <QLockFile>
#include <QTimer>
#include <mutex>

#include "ui/document/model_document.hpp"

namespace boundscope::ui {

/// Keeps a copy of unsaved edits, so that they outlive a crash. Each window has its own, under a lock.
class Recovery : public QObject {
public:
    struct Draft {
        QString file;
        QString title;
        QString path;
        QString text;
        ModelChoices choices = {};
    };

    explicit Recovery(ModelDocument& document);
    ~Recovery() override;

    /// Left by windows that are no longer running.
    static std::vector<Draft> orphans();
    static std::optional<Draft> read_draft(const QString& file);
    /// Makes an orphan's file this window's own, so that the edits are never without a copy.
    void take_over(const QString& file) { QFile::rename(file, file_); }
    /// When the user has chosen to give the edits up.
    void discard();

private:
    void store();

    ModelDocument& document_;
    QString file_;
    QLockFile lock_;
    QTimer delay_;
    /// Held while the file is written or removed, so that a late write cannot bring it back.
    std::shared_ptr<std::mutex> file_mutex_ = std::make_shared<std::mutex>();
    Job writer_;
};

}  // namespace boundscope::ui
