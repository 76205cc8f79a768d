#pragma once

#include <QLineEdit>
#include <QTreeWidget>

#include "ui/document/document_files.hpp"
#include "ui/gallery/model_summary.hpp"

namespace boundscope::ui {

/// The list of models: the paper's benchmarks, the user's folders, and recent files. One click opens one.
class Gallery : public QWidget {
public:
    Gallery(ModelDocument& document, DocumentFiles& files);

    void new_from_family();
    void choose_folder();
    void add_folder(const QString& folder);

private:
    QTreeWidgetItem* add_group(const QString& title, int place);
    void list_benchmarks();
    void list_folders();
    void list_recent();
    void open(const QTreeWidgetItem* item);
    void apply_search();
    void mark_open_model();

    ModelDocument& document_;
    DocumentFiles& files_;
    QLineEdit* search_ = new QLineEdit;
    QTreeWidget* tree_ = new QTreeWidget;
    QTreeWidgetItem* benchmarks_;
    QTreeWidgetItem* recent_;
    ModelSummary* summary_ = new ModelSummary;
    Job lister_;
};

}  // namespace boundscope::ui
