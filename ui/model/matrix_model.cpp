#include "ui/model/matrix_model.hpp"

#include <cmath>

#include "core/support/numbers.hpp"
#include "ui/common/text.hpp"
#include "ui/common/theme.hpp"
#include "ui/model/pasted_text.hpp"

namespace boundscope::ui {

namespace {

QVariant unavailable_cell(int role, bool has_text) {
    if (role == Qt::DisplayRole && has_text) return "n/a";
    if (role == Qt::ToolTipRole) return "This action is not available in this state.";
    if (role == Qt::ForegroundRole) return current_ink().faint;
    return role == Qt::BackgroundRole
               ? QVariant(QBrush(with_alpha(current_ink().faint, 0.25), Qt::BDiagPattern))
               : QVariant();
}

}  // namespace

const Names& MatrixModel::Sheet::columns() const {
    if (table == Table::Rewards) return parts->actions;
    return table == Table::Emissions ? parts->observations : parts->states;
}

bool MatrixModel::Sheet::is_available(Index number, Index column) const {
    if (parts->unavailable.empty() || table == Table::Start || table == Table::Emissions) return true;
    return !parts->unavailable[std::size_t{number} * parts->actions.size() +
                               (table == Table::Rewards ? column : action)];
}

SparseVector MatrixModel::Sheet::row(Index number) const {
    if (table == Table::Start) return mixed_start_of(*parts);
    if (table != Table::Rewards) {
        if (!is_available(number, 0)) return {};
        return SparseVector::copy_of(
            (table == Table::Emissions
                 ? parts->emissions
                 : parts->transitions)[std::size_t{action} * parts->states.size() + number]);
    }
    SparseVector rewards;
    for (Index column = 0; column < parts->actions.size(); ++column) {
        const double reward = parts->rewards[std::size_t{number} * parts->actions.size() + column];
        if (reward != 0.0 && is_available(number, column))
            rewards.push_back(column, parts->values == ValueKind::Cost ? -reward : reward);
    }
    return rewards;
}

MatrixModel::MatrixModel(ModelDocument& document) : document_(document) {}

void MatrixModel::show_table(std::shared_ptr<const PomdpParts> parts, Table table, Index action) {
    const Sheet next{std::move(parts), table, action};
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
    cached_number_ = no_index;
    if (next.parts) {
        short_states_.emplace(next.parts->states);
        short_columns_ = &next.columns() == &next.parts->states ? *short_states_ : ShortNames(next.columns());
    }
    if (next.parts && table == Table::Rewards) {
        const auto [least, most] = std::ranges::minmax(next.parts->rewards);
        largest_reward_ = std::max(-least, most);
    }
    if (is_reshaped) return endResetModel();
    emit dataChanged(index(0, 0), index(rows - 1, columns - 1));
    emit headerDataChanged(Qt::Horizontal, 0, columns - 1);
    emit headerDataChanged(Qt::Vertical, 0, rows - 1);
}

const SparseVector& MatrixModel::row(Index number) const {
    if (const auto edited = edited_rows_.find(number); edited != edited_rows_.end()) return edited->second;
    if (std::exchange(cached_number_, number) != number) cached_row_ = sheet_.row(number);
    return cached_row_;
}

QVariant MatrixModel::background(double value, bool is_sum) const {
    if (is_sum)
        return std::abs(value - 1.0) > 1e-4 ? with_alpha(QColor(alarm_colour), 0.45)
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
    if (!sheet_.is_available(static_cast<Index>(index.row()), static_cast<Index>(index.column())))
        return unavailable_cell(role, is_sum || !holds_probabilities());
    const SparseView entries = row(static_cast<Index>(index.row()));
    const double value =
        is_sum ? entries.sum() : entries.at(static_cast<Index>(index.column() - first_column()));
    if (role == Qt::DisplayRole || role == Qt::EditRole)
        return qs(rounded_text(value, role == Qt::EditRole ? 12 : 4));
    if (role == Qt::ForegroundRole && is_sum) return current_ink().text;
    if (role == Qt::ForegroundRole && value == 0.0) return with_alpha(current_ink().faint, 0.6);
    return role == Qt::BackgroundRole ? background(value, is_sum) : QVariant();
}

bool MatrixModel::setData(const QModelIndex& index, const QVariant& value, int role) {
    if (role != Qt::EditRole || !flags(index).testFlag(Qt::ItemIsEditable) || value == data(index, role))
        return false;
    CellValue typed{static_cast<Index>(index.row()), static_cast<Index>(index.column() - first_column())};
    try {
        typed.value = NumberStyle::of({{value.toString()}}, holds_probabilities()).read(value.toString());
    } catch (const PasteError& error) {
        document_.refuse(qs(error.what()));
        return false;
    }
    std::vector<CellValue> cells{typed};
    const SparseView old = row(typed.row);
    const double rest = old.sum() - old.at(typed.column);
    for (std::size_t i = 0; keeps_sums_ && holds_probabilities() && rest > 0.0 && i < old.size(); ++i) {
        if (old.indices[i] != typed.column)
            cells.push_back({typed.row, old.indices[i], old.values[i] * ((1.0 - typed.value) / rest)});
    }
    set_cells(cells, "table edit");
    return true;
}

void MatrixModel::set_cells(const std::vector<CellValue>& cells, const QString& description) {
    const bool is_reward = !holds_probabilities();
    std::map<Index, std::map<Index, double>> rows;
    std::vector<cassandra::CellEdit> edits;
    for (const auto& [number, column, value] : cells) {
        const auto [place, is_new] = rows.try_emplace(number);
        std::map<Index, double>& entries = place->second;
        for (std::size_t i = 0; is_new && i < row(number).size(); ++i)
            entries[row(number).indices[i]] = row(number).values[i];
        if (std::exchange(entries[column], value) == value) continue;
        edits.push_back(
            {sheet_.table, is_reward ? column : sheet_.action, number, is_reward ? 0 : column, value});
    }
    if (edits.empty()) return;
    for (const auto& [number, entries] : rows) {
        SparseVector& shown = edited_rows_[number] = {};
        for (const auto& [column, value] : entries) {
            if (value != 0.0) shown.push_back(column, value);
        }
    }
    document_.rewrite(description,
                      [edits](std::string_view text) { return cassandra::with_cells(text, edits); });
    emit dataChanged(index(static_cast<int>(rows.begin()->first), 0),
                     index(static_cast<int>(rows.rbegin()->first), columns_ - 1));
}

PasteTarget MatrixModel::paste_target(const CellRange& selection) const {
    return {sheet_.table == Table::Start ? std::make_shared<const Names>(std::vector{row_name(0)})
                                         : std::shared_ptr<const Names>(sheet_.parts, &sheet_.parts->states),
            {sheet_.parts, &sheet_.columns()},
            holds_probabilities(),
            selection};
}

bool MatrixModel::is_editable() const {
    return sheet_.parts && document_.version()->loaded.format->has_text_edits;
}

Qt::ItemFlags MatrixModel::flags(const QModelIndex& index) const {
    // Tab, the arrows and a selection all pass over the sums.
    if (!index.isValid() || index.column() < first_column()) return Qt::NoItemFlags;
    return QAbstractTableModel::flags(index) | (is_editable() ? Qt::ItemIsEditable : Qt::NoItemFlags);
}

QVariant MatrixModel::headerData(int section, Qt::Orientation orientation, int role) const {
    constexpr std::size_t row_letters = 44;
    constexpr std::size_t column_letters = 20;
    const bool is_row = orientation == Qt::Vertical;
    if ((role != Qt::DisplayRole && role != Qt::ToolTipRole) || section < 0 ||
        section >= (is_row ? rows_ : columns_))
        return {};
    if (!is_row && section < first_column()) return "Sum";
    const auto number = static_cast<Index>(is_row ? section : section - first_column());
    if (role == Qt::ToolTipRole) return as_tooltip(qs(is_row ? row_name(number) : columns()[number]));
    if (!is_row) return qs(short_columns_->label(number, column_letters));
    return qs(sheet_.table == Table::Start ? row_name(number) : short_states_->label(number, row_letters));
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
