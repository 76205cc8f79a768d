#include "ui/common/table_model.hpp"

#include <QFont>
#include <algorithm>

#include "core/formats/text/words.hpp"
#include "core/support/numbers.hpp"
#include "ui/common/text.hpp"
#include "ui/common/widgets.hpp"

namespace boundscope::ui {

namespace {

template <class Key>
std::vector<std::size_t> sorted_by(const std::function<Key(std::size_t)>& key_of,
                                   std::vector<std::size_t> rows, Qt::SortOrder order) {
    std::vector<Key> keys(rows.empty() ? 0 : std::ranges::max(rows) + 1);
    for (const std::size_t row : rows) keys[row] = key_of(row);
    std::ranges::stable_sort(rows, [&](std::size_t first, std::size_t second) {
        return order == Qt::AscendingOrder ? keys[first] < keys[second] : keys[second] < keys[first];
    });
    return rows;
}

}  // namespace

void TableContent::index_words() {
    std::vector<std::string> texts(row_count);
    for (std::size_t row = 0; row < texts.size(); ++row) {
        for (const TableColumn& column : columns) {
            if (!column.key) texts[row] += column.text(row) + ' ';
        }
        texts[row] = qs(texts[row]).toLower().toStdString();
    }
    search_texts = std::make_shared<const std::vector<std::string>>(std::move(texts));
}

TableContent TableContent::of(TextTable table) {
    const auto shared = std::make_shared<const TextTable>(std::move(table));
    const std::vector<bool> has_figures = figure_columns(*shared);
    TableContent content{shared->rows.size(), {}, nullptr};
    for (std::size_t i = 0; i < shared->headers.size(); ++i) {
        TableColumn& column = content.columns.emplace_back();
        column.header = qs(shared->headers[i]);
        column.text = [shared, i](std::size_t row) { return shared->rows[row][i].text; };
        column.is_best = [shared, i](std::size_t row) { return shared->rows[row][i].is_best; };
        if (has_figures[i])
            column.key = [shared, i](std::size_t row) {
                return parse_number(shared->rows[row][i].text).value_or(0.0);
            };
    }
    return content;
}

void TableModel::set_content(TableContent content) {
    beginResetModel();
    dispose_elsewhere(std::make_shared<TableContent>(std::exchange(content_, std::move(content))));
    arrange();
    endResetModel();
}

void TableModel::set_filter(const QString& filter) {
    beginResetModel();
    filter_ = filter.toLower().toStdString();
    arrange();
    endResetModel();
}

void TableModel::sort(int column, Qt::SortOrder order) {
    beginResetModel();
    sort_column_ = column;
    sort_order_ = order;
    arrange();
    endResetModel();
}

void TableModel::arrange() {
    const std::vector<std::string_view> words =
        content_.search_texts ? split_words(filter_) : std::vector<std::string_view>();
    sorter_.cancel();
    order_.clear();
    for (std::size_t row = 0; row < content_.row_count; ++row) {
        const auto has = [&](std::string_view word) {
            return (*content_.search_texts)[row].find(word) != std::string::npos;
        };
        if (std::ranges::all_of(words, has)) order_.push_back(row);
    }
    if (sort_column_ < 0 || sort_column_ >= columnCount()) return;
    const auto sorted = [column = content_.columns[static_cast<std::size_t>(sort_column_)], rows = order_,
                         order = sort_order_] {
        return column.key ? sorted_by(column.key, rows, order) : sorted_by(column.text, rows, order);
    };
    // More would hold the window up for long enough to be felt, so they stay unsorted for a moment.
    constexpr std::size_t most_sorted_at_once = 20'000;
    if (order_.size() <= most_sorted_at_once) {
        order_ = sorted();
        return;
    }
    sorter_.start([sorted](const JobContext&) { return sorted(); },
                  [this](std::vector<std::size_t> rows) {
                      beginResetModel();
                      order_ = std::move(rows);
                      endResetModel();
                  });
}

int TableModel::row_of(std::size_t content_row) const {
    const auto found = std::ranges::find(order_, content_row);
    return found == order_.end() ? -1 : static_cast<int>(found - order_.begin());
}

std::function<TextTable()> TableModel::exporter() const {
    return [columns = content_.columns, order = order_] {
        TextTable table;
        for (const TableColumn& column : columns) table.headers.push_back(column.header.toStdString());
        for (const std::size_t row : order) {
            std::vector<TextCell>& cells = table.rows.emplace_back();
            for (const TableColumn& column : columns)
                cells.push_back({column.text(row), column.is_best && column.is_best(row)});
        }
        return table;
    };
}

int TableModel::rowCount(const QModelIndex& parent) const {
    return parent.isValid() ? 0 : static_cast<int>(order_.size());
}

int TableModel::columnCount(const QModelIndex& parent) const {
    return parent.isValid() ? 0 : static_cast<int>(content_.columns.size());
}

QVariant TableModel::data(const QModelIndex& index, int role) const {
    if (!index.isValid()) return {};
    const TableColumn& column = content_.columns[static_cast<std::size_t>(index.column())];
    const std::size_t row = content_row(index.row());
    if (role == Qt::DisplayRole)
        return (column.key ? figure : qs)((column.brief ? column.brief : column.text)(row));
    if (role == Qt::ToolTipRole && !column.key) return as_tooltip(qs(column.text(row)));
    if (role == Qt::TextAlignmentRole)
        return static_cast<int>(Qt::AlignVCenter | (column.key ? Qt::AlignRight : Qt::AlignLeft));
    if (role != Qt::FontRole || !column.is_best || !column.is_best(row)) return {};
    QFont bold;
    bold.setBold(true);
    return bold;
}

QVariant TableModel::headerData(int section, Qt::Orientation orientation, int role) const {
    if (orientation != Qt::Horizontal || section < 0 || section >= columnCount()) return {};
    const TableColumn& column = content_.columns[static_cast<std::size_t>(section)];
    if (role == Qt::DisplayRole) return column.header;
    if (role == Qt::TextAlignmentRole)
        return static_cast<int>(Qt::AlignVCenter | (column.key ? Qt::AlignRight : Qt::AlignLeft));
    if (role == Qt::ToolTipRole) return as_tooltip(column.tooltip);
    if (role == Qt::DecorationRole && column.colour.isValid()) return swatch(column.colour);
    return {};
}

}  // namespace boundscope::ui
