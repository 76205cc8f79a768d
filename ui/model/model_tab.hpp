#pragma once

#include <QCheckBox>
#include <QListWidget>

#include "ui/document/document_files.hpp"
#include "ui/document/problems.hpp"
#include "ui/model/choices_bar.hpp"
#include "ui/model/text_page.hpp"
#include "ui/runs/run_list.hpp"

namespace boundscope::ui {

/// The text and its problems, beside the tables.
class ModelTab : public QWidget {
public:
    ModelTab(ModelDocument& document, DocumentFiles& files, RunList& runs);

    void focus_search() { text_->focus_search(); }
    void focus_missing_constant() { choices_->focus_missing_constant(); }
    void show_tables();

private:
    void show_problems();
    void show_refusal(const QString& reason);

    ModelDocument& document_;
    ChoicesBar* choices_;
    TextPage* text_;
    QTabWidget* pages_;
    QLabel* text_only_reason_ = faint_label();
    QWidget* text_only_;
    /// Runs out when reading the text takes long enough to be told.
    QTimer patience_;
    std::vector<Problem> listed_;
    QString refusal_;
    QListWidget* problems_ = new QListWidget;
    QLabel* status_ = plain_label();
    QCheckBox* reruns_ = new QCheckBox("Solve again after each valid edit");
};

}  // namespace boundscope::ui
