#include "ui/model/code_edit.hpp"

#include <QMenu>
#include <QMimeData>
#include <QPainter>
#include <QTextBlock>

#include "ui/common/theme.hpp"

namespace boundscope::ui {

CodeEdit::CodeEdit(QUndoStack& undo_stack) : undo_stack_(undo_stack), gutter_(new QWidget(this)) {
    QFont code = font();
    code.setFamilies({"DejaVu Sans Mono", "monospace"});
    code.setStyleHint(QFont::Monospace);
    setFont(code);
    setUndoRedoEnabled(false);
    setLineWrapMode(NoWrap);
    setTabChangesFocus(true);
    setTabStopDistance(4 * QFontMetricsF(code).horizontalAdvance(' '));
    gutter_->installEventFilter(this);
    connect(this, &QPlainTextEdit::blockCountChanged, this, &CodeEdit::place_gutter);
    connect(this, &QPlainTextEdit::updateRequest, gutter_, qOverload<>(&QWidget::update));
}

void CodeEdit::set_first_line(qsizetype number) {
    first_line_ = number;
    place_gutter();
}

void CodeEdit::mark_lines(const QList<qsizetype>& numbers) {
    QList<QTextEdit::ExtraSelection> marks;
    for (const qsizetype number : numbers) {
        const QTextBlock block = document()->findBlockByNumber(static_cast<int>(number - first_line_));
        if (!block.isValid()) continue;
        QTextEdit::ExtraSelection& mark = marks.emplace_back();
        mark.cursor = QTextCursor(block);
        mark.format.setBackground(with_alpha(QColor(alarm_colour), 0.2));
        mark.format.setProperty(QTextFormat::FullWidthSelection, true);
    }
    setExtraSelections(marks);
}

void CodeEdit::place_gutter() {
    const int width = fontMetrics().horizontalAdvance(
                          QString::number(std::max<qsizetype>(first_line_ + blockCount(), 10))) +
                      12;
    setViewportMargins(width, 0, 0, 0);
    gutter_->setGeometry(contentsRect().left(), contentsRect().top(), width, viewport()->height());
}

void CodeEdit::paint_gutter() {
    QPainter painter(gutter_);
    painter.fillRect(gutter_->rect(), palette().alternateBase());
    painter.setFont(font());
    painter.setPen(current_ink().faint);
    for (QTextBlock block = firstVisibleBlock(); block.isValid(); block = block.next()) {
        const QRectF line = blockBoundingGeometry(block).translated(contentOffset());
        if (line.top() > gutter_->height()) break;
        painter.drawText(QRectF(0, line.top(), gutter_->width() - 6, line.height()), Qt::AlignRight,
                         QString::number(first_line_ + block.blockNumber()));
    }
}

bool CodeEdit::eventFilter(QObject* watched, QEvent* event) {
    if (watched == gutter_ && event->type() == QEvent::Paint) paint_gutter();
    return QPlainTextEdit::eventFilter(watched, event);
}

void CodeEdit::resizeEvent(QResizeEvent* event) {
    QPlainTextEdit::resizeEvent(event);
    place_gutter();
}

void CodeEdit::keyPressEvent(QKeyEvent* event) {
    if (event->matches(QKeySequence::Undo)) return undo_stack_.undo();
    if (event->matches(QKeySequence::Redo)) return undo_stack_.redo();
    QPlainTextEdit::keyPressEvent(event);
}

void CodeEdit::contextMenuEvent(QContextMenuEvent* event) {
    QMenu menu(this);
    menu.addActions({undo_stack_.createUndoAction(&menu), undo_stack_.createRedoAction(&menu)});
    menu.addSeparator();
    menu.addAction("Cut", this, &QPlainTextEdit::cut);
    menu.addAction("Copy", this, &QPlainTextEdit::copy);
    menu.addAction("Paste", this, &QPlainTextEdit::paste);
    menu.exec(event->globalPos());
}

/// A dropped file is for the window to open.
bool CodeEdit::canInsertFromMimeData(const QMimeData* source) const {
    return !source->hasUrls() && QPlainTextEdit::canInsertFromMimeData(source);
}

}  // namespace boundscope::ui
