#pragma once

#include <QAbstractTableModel>
#include <QColor>
#include <functional>
#include <memory>

#include "core/formats/text/text_table.hpp"
#include "ui/jobs/job.hpp"

namespace boundscope::ui {

/// Its functions own what they read, so they may be called from any thread at any time.
struct TableColumn {
    QString header;
    std::function<std::string(std::size_t row)> text;
    /// A column with a key is numeric: it sorts by the key, and is set to the right.
    std::function<double(std::size_t row)> key = {};
    QString tooltip = {};
    QColor colour = {};
    std::function<bool(std::size_t row)> is_best = {};
    /// Shown in place of a text that may be long. Tooltips, the filter and exports keep the whole.
    std::function<std::string(std::size_t row)> brief = {};
    /// Whether it gives way in a table that is too narrow for all.
    bool is_optional = false;
};

struct TableContent {
    std::size_t row_count = 0;
    std::vector<TableColumn> columns;
    /// Per row, in lower case: what a filter looks through. Made ahead, since there may be very many.
    std::shared_ptr<const std::vector<std::string>> search_texts;

    /// Makes those from the columns of words. It is for a worker.
    void index_words();

    static TableContent of(TextTable table);
};

/// A read-only table whose cells are made when they are shown. It sorts and filters by itself, since a proxy
/// model would take seconds over tens of thousands of rows.
class TableModel : public QAbstractTableModel {
public:
    using QAbstractTableModel::QAbstractTableModel;

    void set_content(TableContent content);
    /// Keeps the rows that have all of its words.
    void set_filter(const QString& filter);

    std::size_t content_row(int row) const { return order_[static_cast<std::size_t>(row)]; }
    bool is_optional(int column) const {
        return content_.columns[static_cast<std::size_t>(column)].is_optional;
    }
    /// -1 when it is filtered out.
    int row_of(std::size_t content_row) const;
    /// Makes the table as it is shown now, on any thread.
    std::function<TextTable()> exporter() const;

    int rowCount(const QModelIndex& parent = {}) const override;
    int columnCount(const QModelIndex& parent = {}) const override;
    QVariant data(const QModelIndex& index, int role) const override;
    QVariant headerData(int section, Qt::Orientation orientation, int role) const override;
    void sort(int column, Qt::SortOrder order) override;

private:
    void arrange();

    TableContent content_;
    std::vector<std::size_t> order_;
    std::string filter_;
    int sort_column_ = -1;
    Qt::SortOrder sort_order_ = Qt::AscendingOrder;
    Job sorter_;
};

}  // namespace boundscope::ui
