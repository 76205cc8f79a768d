#pragma once

#include <QAbstractTableModel>

#include "ui/runs/run_list.hpp"

namespace boundscope::ui {

/// The current runs, and under them the earlier ones.
class RunsModel : public QAbstractTableModel {
public:
    enum Column { Name, Lower, Upper, Gap, Time, Status, ColumnCount };

    explicit RunsModel(RunList& runs);

    int id_at(int row) const { return ids_.at(static_cast<std::size_t>(row)); }
    /// -1 when there is none.
    int row_of(int id) const;

    int rowCount(const QModelIndex& parent = {}) const override {
        return parent.isValid() ? 0 : static_cast<int>(ids_.size());
    }
    int columnCount(const QModelIndex& parent = {}) const override {
        return parent.isValid() ? 0 : ColumnCount;
    }
    QVariant data(const QModelIndex& index, int role) const override;
    bool setData(const QModelIndex& index, const QVariant& value, int role) override;
    Qt::ItemFlags flags(const QModelIndex& index) const override;
    QVariant headerData(int section, Qt::Orientation orientation, int role) const override;

private:
    void follow();
    QString text_of(const RunEntry& entry, int column) const;

    RunList& runs_;
    std::vector<int> ids_;
};

}  // namespace boundscope::ui
