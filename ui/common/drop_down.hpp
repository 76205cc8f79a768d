#pragma once

#include <QAbstractButton>

class QFrame;

namespace boundscope::ui {

/// Looks like a combo box, and opens a whole panel. A click elsewhere, or Escape, closes it.
class DropDown : public QAbstractButton {
public:
    /// It is at least `letters` wide, and cuts a longer text short.
    DropDown(const QString& name, QWidget* content, int letters);

    /// Unlike a button's text, it makes no shortcut of an ampersand.
    void set_title(const QString& title);
    void open_panel();
    void close_panel();
    /// An open panel keeps the window's shortcuts from working, apart from these, which close it.
    void pass_on(const QList<QAction*>& actions);

    QSize sizeHint() const override;
    QSize minimumSizeHint() const override;

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    QSize size_for(int text_width) const;

    QWidget* content_;
    QFrame* panel_;
    int letters_;
};

}  // namespace boundscope::ui
