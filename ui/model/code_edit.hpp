#pragma once

#include <QPlainTextEdit>
#include <QUndoStack>

namespace boundscope::ui {

/// A text field with line numbers and marked lines, whose undo is someone else's stack.
class CodeEdit : public QPlainTextEdit {
public:
    explicit CodeEdit(QUndoStack& undo_stack);

    /// The number of the first line that it holds.
    void set_first_line(qsizetype number);
    void mark_lines(const QList<qsizetype>& numbers);

protected:
    void resizeEvent(QResizeEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;
    void contextMenuEvent(QContextMenuEvent* event) override;
    bool canInsertFromMimeData(const QMimeData* source) const override;
    bool eventFilter(QObject* watched, QEvent* event) override;

private:
    void place_gutter();
    void paint_gutter();

    QUndoStack& undo_stack_;
    QWidget* gutter_;
    qsizetype first_line_ = 1;
};

}  // namespace boundscope::ui
