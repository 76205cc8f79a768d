#include "ui/common/typing_delegate.hpp"

#include <QApplication>
#include <QClipboard>
#include <QKeyEvent>
#include <QMetaMethod>
#include <QRegularExpression>

namespace boundscope::ui {

void TypingDelegate::finish_typing() {
    if (editor_) emit commitData(editor_);
    if (editor_) emit closeEditor(editor_);
}

QWidget* TypingDelegate::createEditor(QWidget* parent, const QStyleOptionViewItem& option,
                                      const QModelIndex& index) const {
    editor_ = QStyledItemDelegate::createEditor(parent, option, index);
    is_filled_ = false;
    emit typing_changed(true);
    return editor_;
}

void TypingDelegate::destroyEditor(QWidget* editor, const QModelIndex& index) const {
    QStyledItemDelegate::destroyEditor(editor, index);
    if (editor != editor_) return;
    editor_.clear();
    emit typing_changed(false);
}

void TypingDelegate::setEditorData(QWidget* editor, const QModelIndex& index) const {
    if (!std::exchange(is_filled_, true)) QStyledItemDelegate::setEditorData(editor, index);
}

bool TypingDelegate::eventFilter(QObject* watched, QEvent* event) {
    const bool is_paste =
        event->type() == QEvent::KeyPress && static_cast<QKeyEvent*>(event)->matches(QKeySequence::Paste);
    static const QRegularExpression separator("[\\s;]|,.*,|\\..*,");
    if (!is_paste || !isSignalConnected(QMetaMethod::fromSignal(&TypingDelegate::block_pasted)) ||
        !QApplication::clipboard()->text().trimmed().contains(separator))
        return QStyledItemDelegate::eventFilter(watched, event);
    emit closeEditor(editor_);
    emit block_pasted();
    return true;
}

}  // namespace boundscope::ui
