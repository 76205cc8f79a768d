#pragma once

#include <QAbstractTableModel>
#include <map>

#include "core/formats/cassandra/text_edits.hpp"
#include "core/formats/text/text_table.hpp"
#include "core/inspect/short_names.hpp"
#include "ui/document/model_document.hpp"
#include "ui/model/pasted_block.hpp"

namespace boundscope::ui {

/// One of the model's tables, with heat colours. Tables of probabilities have their row sums in column 0.
/// An edit rewrites the document's text, and the table follows from that.
class MatrixModel : public QAbstractTableModel {
public:
    using Table = cassandra::Table;

    explicit MatrixModel(ModelDocument& document);

    void show_table(std::shared_ptr<const PomdpParts> parts, Table table, Index action);
    /// Whether an edit rescales the rest of its row.
    void set_keeps_sums(bool keeps_sums) { keeps_sums_ = keeps_sums; }

    /// These count columns without that of the sums.
    int first_column() const { return sheet_.table == Table::Rewards ? 0 : 1; }
    bool is_editable() const;
    bool holds_probabilities() const { return sheet_.table != Table::Rewards; }
    /// With the edits that the text has not caught up with.
    const SparseVector& row(Index number) const;
    std::string row_name(Index number) const { return sheet_.row_name(number); }
    const Names& columns() const { return sheet_.columns(); }
    /// As one step to undo.
    void set_cells(const std::vector<CellValue>& cells, const QString& description);
    /// It owns what it reads, so it may go to a worker.
    PasteTarget paste_target(const CellRange& selection) const;

    /// Its non-zero entries, made on any thread.
    std::function<TextTable()> exporter() const;

    int rowCount(const QModelIndex& parent = {}) const override { return parent.isValid() ? 0 : rows_; }
    int columnCount(const QModelIndex& parent = {}) const override { return parent.isValid() ? 0 : columns_; }
    QVariant data(const QModelIndex& index, int role) const override;
    bool setData(const QModelIndex& index, const QVariant& value, int role) override;
    Qt::ItemFlags flags(const QModelIndex& index) const override;
    QVariant headerData(int section, Qt::Orientation orientation, int role) const override;

private:
    /// A table of one version, by the model's own rows and columns.
    struct Sheet {
        std::shared_ptr<const PomdpParts> parts;
        Table table = Table::Transitions;
        Index action = 0;

        Index row_count() const { return table == Table::Start ? 1 : parts->states.size(); }
        const Names& columns() const;
        /// Without what belongs to actions that are not available.
        SparseVector row(Index number) const;
        /// `column` counts only for rewards.
        bool is_available(Index number, Index column) const;
        std::string row_name(Index number) const {
            return table == Table::Start ? "start" : parts->states[number];
        }
    };

    QVariant background(double value, bool is_sum) const;

    ModelDocument& document_;
    Sheet sheet_;
    int rows_ = 0;
    int columns_ = 0;
    double largest_reward_ = 0.0;
    bool keeps_sums_ = false;
    std::optional<ShortNames> short_states_;
    std::optional<ShortNames> short_columns_;
    std::map<Index, SparseVector> edited_rows_;
    mutable Index cached_number_ = no_index;
    mutable SparseVector cached_row_;
};

}  // namespace boundscope::ui
