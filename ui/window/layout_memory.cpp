#include "ui/window/layout_memory.hpp"

#include <QEvent>
#include <QMainWindow>
#include <QSettings>
#include <QSplitter>
#include <QTabWidget>

#include "ui/common/widgets.hpp"

namespace boundscope::ui {

LayoutMemory::LayoutMemory(QMainWindow& window) {
    window.restoreGeometry(QSettings().value("window/geometry").toByteArray());
    window.installEventFilter(this);
    add(
        "geometry", [&window] { return window.saveGeometry(); }, [](const QVariant&) {});
    for (QTabWidget* tabs : window.findChildren<QTabWidget*>()) {
        add(
            tabs->objectName(), [tabs] { return tabs->currentIndex(); },
            [tabs](const QVariant& index) { tabs->setCurrentIndex(index.toInt()); });
        connect(tabs, &QTabWidget::currentChanged, this, &LayoutMemory::note_change);
    }
    for (QSplitter* splitter : window.findChildren<QSplitter*>()) add_divider(splitter);
    delay_.setSingleShot(true);
    delay_.setInterval(1000);
    connect(&delay_, &QTimer::timeout, this,
            [this] { writer_.start([write = writer()](const JobContext&) { write(); }); });
}

/// One that was never moved keeps its shares of whatever size the window has.
void LayoutMemory::add_divider(QSplitter* splitter) {
    dividers_.push_back(splitter);
    add(
        "divider_" + QString::number(dividers_.size()),
        [this, splitter] { return moved_.contains(splitter) ? splitter->saveState() : QByteArray(); },
        [this, splitter](const QVariant& state) {
            if (splitter->restoreState(state.toByteArray())) moved_.insert(splitter);
        });
    connect(splitter, &QSplitter::splitterMoved, this, [this, splitter] {
        moved_.insert(splitter);
        note_change();
    });
}

void LayoutMemory::add(const QString& key, std::function<QVariant()> get,
                       std::function<void(const QVariant&)> set) {
    items_.push_back({"window/" + key, std::move(get), std::move(set)});
}

void LayoutMemory::note_change() {
    if (is_active_) delay_.start();
}

void LayoutMemory::recall() {
    const QSettings settings;
    for (const Item& item : items_) {
        if (settings.contains(item.key)) item.set(settings.value(item.key));
    }
    is_active_ = true;
}

std::function<void()> LayoutMemory::writer() const {
    QVariantMap values;
    for (const Item& item : items_) values[item.key] = item.get();
    return [values] {
        QSettings settings;
        for (const auto& [key, value] : values.asKeyValueRange()) settings.setValue(key, value);
    };
}

void LayoutMemory::keep_now() {
    delay_.stop();
    if (is_active_) writer()();
}

void LayoutMemory::reset_dividers() {
    for (QSplitter* splitter : dividers_) splitter->setSizes(first_shares_of(*splitter));
    moved_.clear();
    note_change();
}

bool LayoutMemory::eventFilter(QObject* watched, QEvent* event) {
    if (event->type() == QEvent::Resize || event->type() == QEvent::Move) note_change();
    return QObject::eventFilter(watched, event);
}

}  // namespace boundscope::ui
