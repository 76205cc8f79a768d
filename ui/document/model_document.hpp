#pragma once

#include <QTimer>
#include <QUndoStack>
#include <deque>

#include "ui/document/model_version.hpp"
#include "ui/document/text_change.hpp"
#include "ui/jobs/job.hpp"

namespace boundscope::ui {

/// The open model. Its text is the one truth: the tables edit that too, through the same undo stack, and it
/// is read again on a worker after each change.
class ModelDocument : public QObject {
    Q_OBJECT

public:
    /// From the text before to the text after. It runs on a worker, and may throw with a message for the
    /// user.
    using Rewrite = std::function<std::string(std::string_view)>;

    ModelDocument();
    ~ModelDocument() override { undo_stack_.disconnect(); }

    /// Starts afresh. `path` is where it is saved, if anywhere.
    void adopt(VersionPtr version, const QString& path, bool is_saved);
    void mark_saved(const QString& path);

    const QString& text() const { return text_; }
    const QString& title() const { return title_; }
    const QString& path() const { return path_; }
    /// The file or the bundled model that it came from, also after edits.
    const QString& origin() const { return saved_source_; }
    bool is_modified() const { return !undo_stack_.isClean(); }
    QUndoStack& undo_stack() { return undo_stack_; }

    /// The last that was read; null before the first. While not settled, the text is ahead of it.
    const VersionPtr& version() const { return version_; }
    bool is_settled() const { return is_settled_ && rewrites_.empty(); }

    /// The last that was read while there were no unsaved edits.
    const VersionPtr& saved_version() const { return saved_version_; }

    /// The constants and the property. They are no part of the text, so they do not make it modified.
    const ModelChoices& choices() const { return choices_; }
    void set_choices(ModelChoices choices);
    /// Takes the choices of an earlier version of this very text, without reading it again.
    void return_to(const ModelVersion& version);

    /// Says that `field` holds typing that is not in the text yet. `take` puts it there.
    void hold_typing(const QObject* field, std::function<void()> take);
    void release_typing(const QObject* field);
    bool is_being_edited() const { return typing_field_ != nullptr || !is_settled(); }
    /// Starts what is being typed on its way into the text.
    void take_typing();
    /// Every command that reads the text calls this first. It returns when all edits are in the text, with
    /// the reason if one was refused.
    QString finish_edits();
    /// The same, and the version has caught up too.
    QString finish_reading();

    /// Keystrokes have no description, and merge into words.
    void change_text(const TextChange& change, const QString& description = {});
    void rewrite(const QString& description, Rewrite rewrite);
    /// Tells the user why an edit was not made.
    void refuse(const QString& reason) { emit edit_refused(reason); }

signals:
    void replaced();
    void text_changed(const boundscope::ui::TextChange& change);
    void choices_changed();
    void version_changed(bool is_after_edit);
    /// The title, the path or whether it is modified.
    void identity_changed();
    void editing_changed();
    void edit_refused(const QString& reason);

private:
    class ChangeCommand;

    void apply(const TextChange& change);
    void read_soon();
    void read_text();
    QString version_title() const;
    void set_version(VersionPtr version, bool is_after_edit);
    void start_next_rewrite();

    QString text_;
    QString title_;
    QString path_;
    ModelChoices choices_;
    /// The source of the text when it is unmodified.
    QString saved_source_;
    VersionPtr version_;
    VersionPtr saved_version_;
    const QObject* typing_field_ = nullptr;
    std::function<void()> take_typing_;
    bool is_settled_ = true;
    QUndoStack undo_stack_;
    QTimer pause_;
    std::deque<std::pair<QString, Rewrite>> rewrites_;
    Job reader_;
    Job rewriter_;
};

}  // namespace boundscope::ui
