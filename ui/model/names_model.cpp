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
    const bool is_reshaped = !names || !names_ || names->size() != names_->size();
    if (is_reshaped) beginResetModel();
    names_ = std::move(names);
    if (is_reshaped) return endResetModel();
    emit dataChanged(index(0), index(rowCount() - 1));
}

void NamesModel::add() {
    const std::string noun(cassandra::noun_of(dimension_));
    document_.rewrite("add " + qs(noun), [noun, dimension = dimension_](std::string_view text) {
        std::size_t number = 1;
        const auto name = [&] { return noun + '-' + std::to_string(number); };
        while (text.find(name()) != std::string_view::npos) ++number;
        return cassandra::with_item_added(text, dimension, name());
    });
}

void NamesModel::remove(int row) {
    document_.rewrite("remove " + qs(cassandra::noun_of(dimension_)),
                      [dimension = dimension_, row](std::string_view text) {
                          return cassandra::with_item_removed(text, dimension, static_cast<Index>(row));
                      });
}

QVariant NamesModel::data(const QModelIndex& index, int role) const {
    if (!index.isValid() || (role != Qt::DisplayRole && role != Qt::EditRole)) return {};
    return qs((*names_)[static_cast<Index>(index.row())]);
}

bool NamesModel::setData(const QModelIndex& index, const QVariant& value, int role) {
    if (!index.isValid() || role != Qt::EditRole || value == data(index, role)) return false;
    document_.rewrite("rename", [dimension = dimension_, row = static_cast<Index>(index.row()),
                                 name = value.toString().trimmed().toStdString()](std::string_view text) {
        return cassandra::with_name(text, dimension, row, name);
    });
    return true;
}

Qt::ItemFlags NamesModel::flags(const QModelIndex& index) const {
    return QAbstractListModel::flags(index) | (index.isValid() ? Qt::ItemIsEditable : Qt::NoItemFlags);
}

}  // namespace boundscope::ui
