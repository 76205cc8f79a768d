#pragma once

#include <QPointer>
#include <QStyledItemDelegate>

namespace boundscope::ui {

/// Leaves what is being typed alone. Qt's own delegate puts the model's value back into an open editor
/// whenever the model reports a change, and our models follow workers that may report at any moment.
class TypingDelegate : public QStyledItemDelegate {
    Q_OBJECT

public:
    using QStyledItemDelegate::QStyledItemDelegate;

    /// Gives the open editor's text to the model, and closes it.
    void finish_typing();

    QWidget* createEditor(QWidget* parent, const QStyleOptionViewItem& option,
                          const QModelIndex& index) const override;
    void destroyEditor(QWidget* editor, const QModelIndex& index) const override;
    void setEditorData(QWidget* editor, const QModelIndex& index) const override;

signals:
    void typing_changed(bool is_typing) const;
    /// Several cells were pasted into the editor, which has closed without a change.
    void block_pasted();

protected:
    bool eventFilter(QObject* watched, QEvent* event) override;

private:
    mutable QPointer<QWidget> editor_;
    mutable bool is_filled_ = false;
};

}  // namespace boundscope::ui
