#pragma once

#include <QString>

namespace boundscope::ui {

struct TextChange {
    qsizetype position = 0;
    QString removed;
    QString inserted;

    /// The smallest one change that turns `before` into `after`.
    static TextChange between(QStringView before, QStringView after);
    bool is_empty() const { return removed.isEmpty() && inserted.isEmpty(); }
    TextChange reversed() const { return {position, inserted, removed}; }
    /// Takes in the next keystroke of the same word or run of deletions. False for any other change.
    bool absorb(const TextChange& next);
};

}  // namespace boundscope::ui
