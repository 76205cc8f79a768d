#pragma once

#include <QSet>
#include <QTimer>
#include <QVariantMap>

#include "ui/jobs/job.hpp"

class QMainWindow;
class QSplitter;

namespace boundscope::ui {

/// Remembers how the window is arranged: its size, the open tabs, the dividers that were moved, and whatever
/// else it is given. It saves soon after each change, so that a crash loses none of it.
class LayoutMemory : public QObject {
public:
    /// The window must have all of its widgets. It gets its last size at once, before it is shown.
    explicit LayoutMemory(QMainWindow& window);

    /// Call note_change when what `get` gives has changed.
    void add(const QString& key, std::function<QVariant()> get, std::function<void(const QVariant&)> set);
    void note_change();
    /// Brings all back, and saves from then on.
    void recall();
    void keep_now();
    void reset_dividers();

protected:
    bool eventFilter(QObject* watched, QEvent* event) override;

private:
    struct Item {
        QString key;
        std::function<QVariant()> get;
        std::function<void(const QVariant&)> set;
    };

    void add_divider(QSplitter* splitter);
    std::function<void()> writer() const;

    std::vector<Item> items_;
    QList<QSplitter*> dividers_;
    QSet<const QSplitter*> moved_;
    bool is_active_ = false;
    QTimer delay_;
    Job writer_;
};

}  // namespace boundscope::ui
