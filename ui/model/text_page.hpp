#pragma once

#include <QLineEdit>

#include "ui/common/widgets.hpp"
#include "ui/document/model_document.hpp"
#include "ui/model/code_edit.hpp"
#include "ui/model/highlighter.hpp"

namespace boundscope::ui {

/// The model's text. Laying out megabytes would freeze the window, so a long text is shown a stretch at a
/// time; searching and jumping to a problem move that stretch.
class TextPage : public LazyView {
public:
    explicit TextPage(ModelDocument& document);

    /// Both count from 1.
    void go_to(std::size_t line, std::size_t column);
    void focus_search();

private:
    void refresh() override;
    void changeEvent(QEvent* event) override;
    void load_stretch(qsizetype around);
    void select(qsizetype position, qsizetype length);
    void take_typing();
    void follow(const TextChange& change);
    void find_next();
    void mark_problems();

    ModelDocument& document_;
    /// What the field holds, and where that begins in the document.
    QString stretch_;
    qsizetype begin_ = 0;
    qsizetype wanted_position_ = 0;
    bool is_loaded_ = false;
    bool is_updating_ = false;
    CodeEdit* edit_;
    Highlighter* highlighter_;
    QLineEdit* search_ = new QLineEdit;
    QLabel* search_result_ = caption({});
    QLabel* range_ = faint_label();
    QWidget* pager_;
};

}  // namespace boundscope::ui
