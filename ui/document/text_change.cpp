#include "ui/document/text_change.hpp"

#include <algorithm>

namespace boundscope::ui {

TextChange TextChange::between(QStringView before, QStringView after) {
    qsizetype same_start =
        std::mismatch(before.begin(), before.end(), after.begin(), after.end()).first - before.begin();
    if (same_start > 0 && before[same_start - 1].isHighSurrogate()) --same_start;
    before = before.mid(same_start);
    after = after.mid(same_start);
    qsizetype same_end =
        std::mismatch(before.rbegin(), before.rend(), after.rbegin(), after.rend()).first - before.rbegin();
    if (same_end > 0 && before[before.size() - same_end].isLowSurrogate()) --same_end;
    return {same_start, before.chopped(same_end).toString(), after.chopped(same_end).toString()};
}

bool TextChange::absorb(const TextChange& next) {
    const bool types_on =
        next.removed.isEmpty() && next.inserted.size() == 1 && next.position == position + inserted.size();
    if (types_on && !inserted.isEmpty() && !next.inserted[0].isSpace()) {
        inserted += next.inserted;
        return true;
    }
    const bool deletes_on = inserted.isEmpty() && next.inserted.isEmpty() && next.removed.size() == 1 &&
                            next.position + 1 == position;
    if (deletes_on) *this = {next.position, next.removed + removed, {}};
    return deletes_on;
}

}  // namespace boundscope::ui
