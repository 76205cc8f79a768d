#include "ui/common/widgets.hpp"

#include <QAction>
#include <QHelpEvent>
#include <QPainter>
#include <QTabBar>
#include <QTimer>
#include <QToolTip>

#include "ui/common/text.hpp"
#include "ui/common/theme.hpp"

namespace boundscope::ui {

QLabel* caption(const QString& text) {
    auto* label = new QLabel;
    label->setTextFormat(Qt::PlainText);
    label->setText(text);
    return label;
}

QLabel* plain_label(const QString& text) {
    QLabel* label = caption(text);
    label->setWordWrap(true);
    label->setMinimumWidth(1);  // a long name must not widen the window
    return label;
}

QLabel* faint_label(const QString& text) {
    QLabel* label = plain_label(text);
    label->setForegroundRole(QPalette::PlaceholderText);
    return label;
}

QLabel* heading(const QString& text) {
    QLabel* label = caption(text);
    QFont font = label->font();
    font.setBold(true);
    label->setFont(font);
    return label;
}

void set_alarmed(QLabel* label, bool is_alarmed) {
    QPalette palette;
    if (is_alarmed) palette.setColor(label->foregroundRole(), QColor(alarm_colour));
    label->setPalette(palette);
}

QPushButton* button(const QString& text, QObject* receiver, const std::function<void()>& on_click,
                    const QString& tooltip) {
    auto* made = new QPushButton(text);
    made->setToolTip(as_tooltip(tooltip));
    QObject::connect(made, &QPushButton::clicked, receiver, on_click);
    return made;
}

QAction* make_action(QObject* owner, const QString& name, const QString& text, const QKeySequence& shortcut,
                     const QString& tip, const std::function<void()>& act) {
    auto* action = new QAction(text, owner);
    action->setObjectName(name);
    action->setShortcut(shortcut);
    action->setStatusTip(tip);
    QObject::connect(action, &QAction::triggered, owner, act);
    return action;
}

QPushButton* button_for(QAction* action, const QString& text) {
    const QString keys = action->shortcut().toString(QKeySequence::NativeText);
    QPushButton* made = button(
        text, action, [action] { action->trigger(); },
        action->statusTip() + (keys.isEmpty() ? "" : " (" + keys + ')'));
    made->setObjectName(action->objectName() + "_button");
    made->setEnabled(action->isEnabled());
    QObject::connect(action, &QAction::enabledChanged, made, &QWidget::setEnabled);
    return made;
}

QIcon swatch(const QColor& colour) {
    QPixmap pixmap(32, 32);
    pixmap.fill(Qt::transparent);
    QPainter painter(&pixmap);
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(Qt::NoPen);
    painter.setBrush(colour);
    painter.drawRoundedRect(5, 5, 22, 22, 6, 6);
    painter.end();
    QIcon icon(pixmap);
    icon.addPixmap(pixmap, QIcon::Selected);
    return icon;
}

QWidget* row_of(std::initializer_list<QWidget*> widgets) {
    auto* row = new QWidget;
    auto* layout = new QHBoxLayout(row);
    layout->setContentsMargins(0, 0, 0, 0);
    for (QWidget* widget : widgets) {
        const auto* label = qobject_cast<QLabel*>(widget);
        if (widget == nullptr) {
            layout->addStretch(1);
        } else {
            const bool stretches =
                label != nullptr && (label->wordWrap() || dynamic_cast<const LineLabel*>(label) != nullptr);
            layout->addWidget(widget, stretches ? 1 : 0);
        }
    }
    return row;
}

QWidget* column_in(QWidget* parent, std::initializer_list<QWidget*> widgets, QWidget* stretched, int margin) {
    auto* layout = new QVBoxLayout(parent);
    layout->setContentsMargins(margin, margin, margin, margin);
    layout->setSpacing(5);
    for (QWidget* widget : widgets) layout->addWidget(widget, widget == stretched ? 1 : 0);
    if (stretched == nullptr) layout->addStretch(1);
    return parent;
}

QSplitter* split(Qt::Orientation orientation, std::initializer_list<std::pair<QWidget*, int>> parts) {
    auto* splitter = new QSplitter(orientation);
    QList<int> sizes;
    for (const auto& [widget, share] : parts) {
        splitter->addWidget(widget);
        sizes.push_back(1000 * share);
    }
    splitter->setChildrenCollapsible(false);
    splitter->setHandleWidth(6);
    splitter->setSizes(sizes);
    splitter->setProperty("first_shares", QVariant::fromValue(sizes));
    return splitter;
}

QList<int> first_shares_of(const QSplitter& splitter) {
    return splitter.property("first_shares").value<QList<int>>();
}

QTabWidget* inner_tabs(std::initializer_list<std::pair<QWidget*, QString>> pages) {
    auto* tabs = new QTabWidget;
    tabs->setDocumentMode(true);
    tabs->tabBar()->setDrawBase(false);
    for (const auto& [page, title] : pages) tabs->addTab(page, title);
    return tabs;
}

LineLabel::LineLabel(const QString& name) {
    setObjectName(name);
    setTextFormat(Qt::PlainText);
}

bool LineLabel::event(QEvent* event) {
    if (event->type() != QEvent::ToolTip || fontMetrics().horizontalAdvance(text()) <= width())
        return QLabel::event(event);
    QToolTip::showText(static_cast<QHelpEvent*>(event)->globalPos(), as_tooltip(text()), this);
    return true;
}

void LineLabel::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    painter.drawText(rect(), static_cast<int>(alignment() | Qt::TextSingleLine),
                     fontMetrics().elidedText(text(), Qt::ElideRight, width() + 1));
}

HintStack::HintStack(QWidget* content) : hint_(faint_label()) {
    hint_->setAlignment(Qt::AlignCenter);
    hint_->setMargin(16);
    addWidget(content);
    addWidget(hint_);
}

void HintStack::set_hint(const QString& hint) {
    hint_->setText(hint);
    setCurrentIndex(hint.isEmpty() ? 0 : 1);
}

void LazyView::invalidate() {
    is_stale_ = true;
    if (isVisible()) QTimer::singleShot(0, this, &LazyView::refresh_if_needed);
}

void LazyView::showEvent(QShowEvent* event) {
    QWidget::showEvent(event);
    refresh_if_needed();
}

void LazyView::refresh_if_needed() {
    if (std::exchange(is_stale_, false)) refresh();
}

}  // namespace boundscope::ui
