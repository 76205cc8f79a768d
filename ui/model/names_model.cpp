#include "ui/model/names_model.hpp"

#include "core/formats/cassandra/text_edits.hpp"
#include "ui/common/text.hpp"

namespace boundscope::ui {

NamesModel::NamesModel(ModelDocument& document, cassandra::Dimension dimension, QObject* parent)
    : QAbstractListModel(parent), document_(document), dimension_(dimension) {}

void NamesModel::follow() {
    constexpr std::array lists{&PomdpParts::states, &PomdpParts::actions, &PomdpParts::observations};
    const std::shared_ptr<const PomdpParts> parts =
        document_.version() ? document_.version()->tables() : nullptr;
    std::shared_ptr<const Names> names =
        parts
            ? std::shared_ptr<const Names>(parts, &((*parts).*lists.at(static_cast<std::size_t>(dimension_))))
            : nullptr;
    // A reset would close the editor of a name that is being typed, so a list that grows is spared one.
    const int count = names ? static_cast<int>(names->size()) : 0;
    const bool is_reset = count < rows_ || rows_ == 0;
    if (is_reset) beginResetModel();
    names_ = std::move(names);
    if (document_.is_settled() || is_reset) typed_names_.clear();
    if (is_reset) {
        rows_ = count;
        return endResetModel();
    }
    emit dataChanged(index(0), index(rows_ - 1));
    if (count == rows_) return;
    beginInsertRows({}, rows_, count - 1);
    rows_ = count;
    endInsertRows();
}

void NamesModel::add() {
    document_.take_typing();
    const std::string noun(cassandra::noun_of(dimension_));
    document_.rewrite("add " + qs(noun), [noun, dimension = dimension_](std::string_view text) {
        std::size_t number = 1;
        const auto name = [&] { return noun + '-' + std::to_string(number); };
        while (text.find(name()) != std::string_view::npos) ++number;
        return cassandra::with_item_added(text, dimension, name());
    });
}

void NamesModel::remove(int row) {
    document_.take_typing();
    document_.rewrite("remove " + qs(cassandra::noun_of(dimension_)),
                      [dimension = dimension_, row](std::string_view text) {
                          return cassandra::with_item_removed(text, dimension, static_cast<Index>(row));
                      });
}

QVariant NamesModel::data(const QModelIndex& index, int role) const {
    if (!index.isValid() || (role != Qt::DisplayRole && role != Qt::EditRole && role != Qt::ToolTipRole))
        return {};
    const QString name = typed_names_.value(index.row(), qs((*names_)[static_cast<Index>(index.row())]));
    return role == Qt::ToolTipRole ? as_tooltip(name) : name;
}

bool NamesModel::setData(const QModelIndex& index, const QVariant& value, int role) {
    if (!index.isValid() || role != Qt::EditRole || value == data(index, role)) return false;
    typed_names_[index.row()] = value.toString();
    document_.rewrite("rename", [dimension = dimension_, row = static_cast<Index>(index.row()),
                                 name = value.toString().trimmed().toStdString()](std::string_view text) {
        return cassandra::with_name(text, dimension, row, name);
    });
    emit dataChanged(index, index);
    return true;
}

Qt::ItemFlags NamesModel::flags(const QModelIndex& index) const {
    return QAbstractListModel::flags(index) | (index.isValid() ? Qt::ItemIsEditable : Qt::NoItemFlags);
}

}  // namespace boundscope::ui
