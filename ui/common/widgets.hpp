#pragma once

#include <QBoxLayout>
#include <QLabel>
#include <QPushButton>
#include <QSplitter>
#include <QStackedWidget>
#include <QTabWidget>
#include <functional>

/// Small builders, so that a view's constructor reads as its layout.
namespace boundscope::ui {

/// Wraps, and never reads its text as HTML.
QLabel* plain_label(const QString& text = {});
QLabel* faint_label(const QString& text = {});
/// On one line, for the name of a field.
QLabel* caption(const QString& text);
QLabel* heading(const QString& text);
void set_alarmed(QLabel* label, bool is_alarmed);

QPushButton* button(const QString& text, QObject* receiver, const std::function<void()>& on_click,
                    const QString& tooltip = {});
QAction* make_action(QObject* owner, const QString& name, const QString& text, const QKeySequence& shortcut,
                     const QString& tip, const std::function<void()>& act);
/// It follows the action's state, under a shorter text of its own.
QPushButton* button_for(QAction* action, const QString& text);
QIcon swatch(const QColor& colour);

/// A null entry is stretch.
QWidget* row_of(std::initializer_list<QWidget*> widgets);
/// Lays the widgets out in `parent` from top to bottom, and gives `stretched` the spare room.
QWidget* column_in(QWidget* parent, std::initializer_list<QWidget*> widgets, QWidget* stretched,
                   int margin = 6);
QSplitter* split(Qt::Orientation orientation, std::initializer_list<std::pair<QWidget*, int>> parts);
/// The sizes that `split` gave it.
QList<int> first_shares_of(const QSplitter& splitter);
QTabWidget* inner_tabs(std::initializer_list<std::pair<QWidget*, QString>> pages);

/// One line that never changes the layout: what does not fit is cut short, and shown as its tooltip.
class LineLabel : public QLabel {
public:
    explicit LineLabel(const QString& name);
    QSize minimumSizeHint() const override { return {1, QLabel::minimumSizeHint().height()}; }

protected:
    bool event(QEvent* event) override;
    void paintEvent(QPaintEvent* event) override;
};

/// Shows a view, or says what to do to get something into it.
class HintStack : public QStackedWidget {
public:
    explicit HintStack(QWidget* content);
    /// An empty hint shows the view.
    void set_hint(const QString& hint);

private:
    QLabel* hint_;
};

/// A view that brings itself up to date only while it can be seen, and once for any number of changes.
class LazyView : public QWidget {
public:
    void invalidate();

protected:
    virtual void refresh() = 0;
    void showEvent(QShowEvent* event) override;

private:
    void refresh_if_needed();

    bool is_stale_ = true;
};

}  // namespace boundscope::ui
