#include "ui/model/matrix_model.hpp"

#include <cmath>

#include "core/support/numbers.hpp"
#include "ui/common/text.hpp"
#include "ui/common/theme.hpp"

namespace boundscope::ui {

const Names& MatrixModel::Sheet::columns() const {
    if (table == Table::Rewards) return parts->actions;
    return table == Table::Emissions ? parts->observations : parts->states;
}

SparseVector MatrixModel::Sheet::row(Index number) const {
    if (table == Table::Start) return mixed_start_of(*parts);
    if (table != Table::Rewards) {
        return SparseVector::copy_of(
            (table == Table::Emissions
                 ? parts->emissions
                 : parts->transitions)[std::size_t{action} * parts->states.size() + number]);
    }
    SparseVector rewards = SparseVector::from_dense(
        std::span(parts->rewards)
            .subspan(std::size_t{number} * parts->actions.size(), parts->actions.size()));
    for (double& value : rewards.values) value = parts->values == ValueKind::Cost ? -value : value;
    return rewards;
}

MatrixModel::MatrixModel(ModelDocument& document) : document_(document) {}

void MatrixModel::show_table(Table table, Index action) {
    const Sheet next{document_.version() ? document_.version()->tables() : nullptr, table, action};
    const int rows = next.parts ? static_cast<int>(next.row_count()) : 0;
    const int columns =
        next.parts ? static_cast<int>(next.columns().size()) + (table == Table::Rewards ? 0 : 1) : 0;
    // Keeping the shape keeps the user's place.
    const bool is_reshaped = rows != rows_ || columns != columns_ || table != sheet_.table || rows == 0;
    if (is_reshaped) beginResetModel();
    if (document_.is_settled() || is_reshaped || action != sheet_.action) edited_rows_.clear();
    sheet_ = next;
    rows_ = rows;
    columns_ = columns;
    cached_number_ = -1;
    if (next.parts && table == Table::Rewards) {
        const auto [least, most] = std::ranges::minmax(next.parts->rewards);
        largest_reward_ = std::max(-least, most);
    }
    if (is_reshaped) return endResetModel();
    emit dataChanged(index(0, 0), index(rows - 1, columns - 1));
    emit headerDataChanged(Qt::Horizontal, 0, columns - 1);
    emit headerDataChanged(Qt::Vertical, 0, rows - 1);
}

const SparseVector& MatrixModel::row(int number) const {
    if (const auto edited = edited_rows_.find(number); edited != edited_rows_.end()) return edited->second;
    if (std::exchange(cached_number_, number) != number) cached_row_ = sheet_.row(static_cast<Index>(number));
    return cached_row_;
}

QVariant MatrixModel::background(double value, bool is_sum) const {
    if (is_sum)
        return std::abs(value - 1.0) > 1e-4 ? with_alpha(QColor(0xE0483C), 0.45)
                                            : with_alpha(current_ink().faint, 0.12);
    if (value == 0.0 || !std::isfinite(value)) return {};
    const bool is_reward = sheet_.table == Table::Rewards;
    const bool is_good = (value > 0.0) != (is_reward && sheet_.parts->values == ValueKind::Cost);
    const double strength =
        std::min(std::abs(value) / (is_reward ? std::max(largest_reward_, 1e-300) : 1.0), 1.0);
    return with_alpha(QColor(is_good ? 0x2A8FD9 : 0xE67E22), 0.1 + 0.45 * strength);
}

QVariant MatrixModel::data(const QModelIndex& index, int role) const {
    if (!index.isValid()) return {};
    if (role == Qt::TextAlignmentRole) return static_cast<int>(Qt::AlignCenter);
    const bool is_sum = index.column() < first_column();
    const SparseView entries = row(index.row());
    const double value =
        is_sum ? entries.sum() : entries.at(static_cast<Index>(index.column() - first_column()));
    if (role == Qt::DisplayRole || role == Qt::EditRole)
        return qs(rounded_text(value, role == Qt::EditRole ? 12 : 4));
    if (role == Qt::ForegroundRole && value == 0.0 && !is_sum) return with_alpha(current_ink().faint, 0.6);
    return role == Qt::BackgroundRole ? background(value, is_sum) : QVariant();
}

bool MatrixModel::setData(const QModelIndex& index, const QVariant& value, int role) {
    if (role != Qt::EditRole || !flags(index).testFlag(Qt::ItemIsEditable) || value == data(index, role))
        return false;
    const bool is_reward = sheet_.table == Table::Rewards;
    const double number = parse_number(value.toString().trimmed().toStdString()).value_or(std::nan(""));
    if (!std::isfinite(number) || (!is_reward && (number < 0.0 || number > 1.0))) {
        emit refused('\'' + value.toString() +
                     (is_reward ? "' is not a number." : "' is not a probability from 0 to 1.") +
                     (value.toString().contains(',') ? " Use a decimal point." : ""));
        return false;
    }
    const auto column = static_cast<Index>(index.column() - first_column());
    const auto state = static_cast<Index>(index.row());
    const SparseView old = row(index.row());
    std::map<Index, double> cells;
    for (std::size_t i = 0; i < old.size(); ++i) cells[old.indices[i]] = old.values[i];
    const double rest = old.sum() - old.at(column);
    cells[column] = number;
    std::vector<cassandra::CellEdit> edits;
    SparseVector shown;
    for (auto [place, entry] : cells) {
        const bool is_rescaled = keeps_sums_ && !is_reward && place != column && rest > 0.0;
        if (is_rescaled) entry *= (1.0 - number) / rest;
        if (is_rescaled || place == column)
            edits.push_back(
                {sheet_.table, is_reward ? place : sheet_.action, state, is_reward ? 0 : place, entry});
        shown.push_back(place, entry);
    }
    edited_rows_[index.row()] = std::move(shown);
    document_.rewrite("table edit",
                      [edits](std::string_view text) { return cassandra::with_cells(text, edits); });
    emit dataChanged(this->index(index.row(), 0), this->index(index.row(), columns_ - 1));
    return true;
}

Qt::ItemFlags MatrixModel::flags(const QModelIndex& index) const {
    const bool is_editable = index.isValid() && index.column() >= first_column() &&
                             document_.version()->loaded.format->has_text_edits;
    return QAbstractTableModel::flags(index) | (is_editable ? Qt::ItemIsEditable : Qt::NoItemFlags);
}

QVariant MatrixModel::headerData(int section, Qt::Orientation orientation, int role) const {
    const bool is_row = orientation == Qt::Vertical;
    if ((role != Qt::DisplayRole && role != Qt::ToolTipRole) || section < 0 ||
        section >= (is_row ? rows_ : columns_))
        return {};
    QString name = "Sum";
    if (is_row) name = qs(sheet_.row_name(static_cast<Index>(section)));
    if (!is_row && section >= first_column())
        name = qs(sheet_.columns()[static_cast<Index>(section - first_column())]);
    return role == Qt::ToolTipRole ? as_tooltip(name) : name;
}

std::function<TextTable()> MatrixModel::exporter() const {
    return [sheet = sheet_] {
        TextTable table{{"row", "column", "value"}, {}};
        for (Index number = 0; sheet.parts && number < sheet.row_count(); ++number) {
            const SparseVector row = sheet.row(number);
            for (std::size_t i = 0; i < row.size(); ++i)
                table.add_row(
                    {sheet.row_name(number), sheet.columns()[row.indices[i]], exact_text(row.values[i])});
        }
        return table;
    };
}

}  // namespace boundscope::ui
