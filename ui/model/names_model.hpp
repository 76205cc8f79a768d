#pragma once

#include <QAbstractListModel>

#include "core/formats/cassandra/preamble.hpp"
#include "ui/document/model_document.hpp"

namespace boundscope::ui {

/// The states, actions or observations, renamed by editing them.
class NamesModel : public QAbstractListModel {
public:
    NamesModel(ModelDocument& document, cassandra::Dimension dimension, QObject* parent);

    void follow();
    /// Under the first free name such as "state-3".
    void add();
    void remove(int row);

    int rowCount(const QModelIndex& parent = {}) const override { return parent.isValid() ? 0 : rows_; }
    QVariant data(const QModelIndex& index, int role) const override;
    bool setData(const QModelIndex& index, const QVariant& value, int role) override;
    Qt::ItemFlags flags(const QModelIndex& index) const override;

private:
    ModelDocument& document_;
    cassandra::Dimension dimension_;
    std::shared_ptr<const Names> names_;
    int rows_ = 0;
    /// Those that the text has not caught up with.
    QHash<int, QString> typed_names_;
};

}  // namespace boundscope::ui
