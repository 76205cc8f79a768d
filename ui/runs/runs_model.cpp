#include "ui/runs/runs_model.hpp"

#include <array>
#include <ranges>

#include "core/run/value_text.hpp"
#include "core/support/numbers.hpp"
#include "ui/common/text.hpp"
#include "ui/common/theme.hpp"
#include "ui/common/widgets.hpp"

namespace boundscope::ui {

RunsModel::RunsModel(RunList& runs) : runs_(runs) {
    connect(&runs, &RunList::changed, this, &RunsModel::follow);
    connect(&runs, &RunList::progressed, this, &RunsModel::follow);
    follow();
}

void RunsModel::follow() {
    std::vector<int> ids;
    for (const RunEntry* entry : runs_.current()) ids.push_back(entry->id);
    for (const RunEntry& entry : std::views::reverse(runs_.entries())) {
        if (!runs_.is_current(entry)) ids.push_back(entry.id);
    }
    if (ids != ids_) {
        beginResetModel();
        ids_ = std::move(ids);
        endResetModel();
    } else if (!ids_.empty()) {
        emit dataChanged(index(0, 0), index(rowCount() - 1, ColumnCount - 1));
    }
}

int RunsModel::row_of(int id) const {
    const auto found = std::ranges::find(ids_, id);
    return found == ids_.end() ? -1 : static_cast<int>(found - ids_.begin());
}

QString RunsModel::text_of(const RunEntry& entry, int column) const {
    switch (column) {
        case Name:
            return entry.name();
        case Lower:
            return qs(lower_text(entry.interval().lower));
        case Upper:
            return qs(upper_text(entry.interval().upper));
        case Gap:
            return qs(gap_text(entry.interval().relative_gap(entry.version->model()->values())));
        case Time:
            return entry.record.curve.empty() ? QString() : qs(duration_text(entry.seconds()));
        default:
            break;
    }
    if (runs_.is_current(entry)) return entry.status();
    const QString discount = entry.record.spec && entry.record.spec->discount
                                 ? " at " + qs(exact_text(*entry.record.spec->discount))
                                 : "";
    return "Earlier: " + entry.version->title + discount + ". " + entry.status();
}

QVariant RunsModel::data(const QModelIndex& index, int role) const {
    const RunEntry* entry = index.isValid() ? runs_.find(id_at(index.row())) : nullptr;
    if (entry == nullptr) return {};
    const bool is_current = runs_.is_current(*entry);
    const bool is_name = index.column() == Name;
    if (role == Qt::DisplayRole) return text_of(*entry, index.column());
    if (role == Qt::DecorationRole && is_name)
        return swatch(with_alpha(entry->colour(), is_current ? 1.0 : 0.35));
    if (role == Qt::CheckStateRole && is_name && is_current)
        return entry->is_shown ? Qt::Checked : Qt::Unchecked;
    if (role == Qt::ForegroundRole && !is_current) return current_ink().faint;
    if (role == Qt::ToolTipRole)
        return as_tooltip(index.column() == Status ? text_of(*entry, Status) : entry->command_line());
    if (role != Qt::TextAlignmentRole) return {};
    return static_cast<int>(Qt::AlignVCenter |
                            (is_name || index.column() == Status ? Qt::AlignLeft : Qt::AlignRight));
}

bool RunsModel::setData(const QModelIndex& index, const QVariant& value, int role) {
    if (!index.isValid() || role != Qt::CheckStateRole) return false;
    runs_.set_shown(id_at(index.row()), value.toInt() == Qt::Checked);
    return true;
}

Qt::ItemFlags RunsModel::flags(const QModelIndex& index) const {
    return QAbstractTableModel::flags(index) |
           (index.column() == Name ? Qt::ItemIsUserCheckable : Qt::NoItemFlags);
}

QVariant RunsModel::headerData(int section, Qt::Orientation orientation, int role) const {
    static constexpr std::array<std::pair<const char*, const char*>, ColumnCount> headers{{
        {"Run", "Untick a run to leave it out of the views."},
        {"Lower", "The optimal value at the start is at least this. It is rounded down."},
        {"Upper", "The optimal value at the start is at most this. It is rounded up."},
        {"Gap", "Upper minus lower, as a share of what the policy achieves."},
        {"Time", "It includes computing the bounds that the run starts from."},
        {"Status", "Earlier runs belong to another model or discount, and are left out of the views."},
    }};
    if (orientation != Qt::Horizontal || section < 0 || section >= ColumnCount) return {};
    const auto& [title, explanation] = headers.at(static_cast<std::size_t>(section));
    if (role == Qt::TextAlignmentRole)
        return static_cast<int>(Qt::AlignVCenter |
                                (section == Name || section == Status ? Qt::AlignLeft : Qt::AlignRight));
    if (role == Qt::ToolTipRole) return as_tooltip(explanation);
    return role == Qt::DisplayRole ? QString(title) : QVariant();
}

}  // namespace boundscope::ui
