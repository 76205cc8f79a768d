#pragma once

#include <QLineEdit>
#include <QTreeWidget>

#include "ui/document/document_files.hpp"
#include "ui/gallery/model_summary.hpp"

namespace boundscope::ui {

/// The list of models: the paper's benchmarks, the bundled PRISM models, the user's folders, and recent
/// files. A click opens one, and so does typing a part of its name and pressing Enter.
class Gallery : public QWidget {
    Q_OBJECT

public:
    /// Its dialogs open over `owner`, since the list itself closes.
    Gallery(ModelDocument& document, DocumentFiles& files, QWidget* owner);

    void new_from_family();
    void choose_folder();
    void add_folder(const QString& folder);
    QSize sizeHint() const override { return {600, 460}; }

signals:
    /// The user has made a choice, and needs the list no longer.
    void finished();
    void folder_added();

protected:
    void showEvent(QShowEvent* event) override;
    bool eventFilter(QObject* watched, QEvent* event) override;

private:
    QTreeWidgetItem* add_group(const QString& title, int place);
    void list_benchmarks();
    void list_folders();
    void list_recent();
    void open(const QTreeWidgetItem* item);
    void describe(const QTreeWidgetItem* item);
    void apply_search();
    void mark_best_match();
    void mark_open_model();

    QWidget* owner_;
    ModelDocument& document_;
    DocumentFiles& files_;
    QLineEdit* search_ = new QLineEdit;
    QTreeWidget* tree_ = new QTreeWidget;
    QTreeWidgetItem* benchmarks_;
    QTreeWidgetItem* programs_;
    QTreeWidgetItem* recent_;
    ModelSummary* summary_ = new ModelSummary;
    Job lister_;
};

}  // namespace boundscope::ui
