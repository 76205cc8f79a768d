#pragma once

#include <QCheckBox>
#include <QListWidget>

#include "ui/document/document_files.hpp"
#include "ui/document/problems.hpp"
#include "ui/model/text_page.hpp"
#include "ui/runs/run_list.hpp"

namespace boundscope::ui {

/// The text and its problems, beside the tables.
class ModelTab : public QWidget {
public:
    ModelTab(ModelDocument& document, DocumentFiles& files, RunList& runs);

    void focus_search() { text_->focus_search(); }
    void show_tables();

private:
    void show_problems();
    void show_refusal(const QString& reason);
    void run_quick_bounds();

    ModelDocument& document_;
    RunList& runs_;
    TextPage* text_;
    QTabWidget* pages_;
    QLabel* text_only_reason_ = faint_label();
    QWidget* text_only_;
    std::vector<Problem> listed_;
    QString refusal_;
    QListWidget* problems_ = new QListWidget;
    QLabel* status_ = plain_label();
    QCheckBox* reruns_ = new QCheckBox("Run FIB, TIB and ETIB after each valid edit");
};

}  // namespace boundscope::ui
