#pragma once

#include <QFileSystemWatcher>

#include "ui/document/recovery.hpp"

namespace boundscope::ui {

/// For a dialog that opens models.
QString model_filters();

/// Opens and saves the document, and sees to it that nothing is lost on the way.
class DocumentFiles : public QObject {
    Q_OBJECT

public:
    DocumentFiles(ModelDocument& document, QWidget* window);

    /// Each asks about unsaved edits first, and loads on a worker. If that fails, what was open stays open.
    void open_file(const QString& path);
    void open_bundled(const QString& key);
    /// `make_text` runs on a worker.
    void open_new(const QString& title, std::function<std::string()> make_text);
    /// The same, when confirm_discard has been called already.
    void load_new(const QString& title, std::function<std::string()> make_text);
    void open_cassandra_copy();
    /// As a copy, since its file may have moved on; unless only its constants or its property differ.
    void open_version(const VersionPtr& version);
    /// Goes on with what was open at the last end, and then catches up with its file.
    void resume(const VersionPtr& version, const QString& path);
    /// Offers the edits that a crash left behind. True if the user takes some.
    bool offer_recovery();

    bool is_loading() const { return loader_.is_running(); }
    void cancel_loading() { loader_.cancel(); }

    /// Brings what is being typed into the text. If that is refused, it shows `failure` and the cause.
    bool take_edits(const QString& failure);
    /// False when it fails or is cancelled.
    bool save();
    bool save_as();
    bool save_to(const QString& path);
    /// Whether the document may go. It offers to save unsaved edits.
    bool confirm_discard();
    void discard_recovery() { recovery_.discard(); }

    static QStringList recent_files();

signals:
    void loading_changed();
    void loading_progressed(double done);
    void recent_files_changed();
    /// The user is about to work on the text or the tables.
    void editor_wanted();

private:
    struct Request {
        QString title;
        QString source;
        QString path;
        std::function<std::string(const std::stop_token&)> text;
    };

    void load(const Request& request);
    void finish_loading(const Request& request, const VersionPtr& version, const QString& text_at_start);
    void remember(const QString& path);
    void watch();
    void check_disk();
    void take_disk_text(const QString& text);
    void take_properties_file(const std::string& text);

    ModelDocument& document_;
    QWidget* window_;
    Recovery recovery_;
    QString loading_title_;
    /// What the file held when it was last read or written.
    QString disk_text_;
    QFileSystemWatcher watcher_;
    QTimer disk_delay_;
    Job loader_;
    Job disk_reader_;
};

}  // namespace boundscope::ui
