#include "ui/model/tables_page.hpp"

#include <QHeaderView>

namespace boundscope::ui {

TablesPage::TablesPage(ModelDocument& document, const std::function<void(const QString&)>& on_refusal)
    : DraftPage(document),
      matrix_(new MatrixModel(document)),
      view_(new TableView("model", matrix_, [this] { return matrix_->exporter(); })) {
    table_->setObjectName("table_choice");
    table_->addItems({"Transitions", "Observations", "Rewards", "Start"});
    action_->setObjectName("table_action");
    keeps_sums_->setObjectName("keeps_sums");
    keeps_sums_->setMinimumWidth(1);
    view_->setSelectionBehavior(QAbstractItemView::SelectItems);
    view_->setAlternatingRowColors(false);
    view_->setShowGrid(true);
    view_->setTabKeyNavigation(true);
    view_->verticalHeader()->show();
    view_->verticalHeader()->setDefaultSectionSize(fontMetrics().height() + 9);
    for (QHeaderView* header : {view_->horizontalHeader(), view_->verticalHeader()})
        header->setTextElideMode(Qt::ElideMiddle);
    set_content(
        column_in(new QWidget, {row_of({table_, action_, nullptr}), meaning_, view_, keeps_sums_}, view_, 0));
    for (QComboBox* box : {table_, action_}) connect(box, &QComboBox::activated, this, &LazyView::invalidate);
    connect(keeps_sums_, &QCheckBox::toggled, matrix_, &MatrixModel::set_keeps_sums);
    connect(matrix_, &MatrixModel::refused, this, on_refusal);
}

void TablesPage::show_parts(const std::shared_ptr<const PomdpParts>& parts) {
    const auto table = static_cast<MatrixModel::Table>(table_->currentIndex());
    if (parts) list_actions(action_, *parts);
    matrix_->show_table(table, static_cast<Index>(std::max(action_->currentIndex(), 0)));
    if (!parts) return;
    const QString noun = parts->values == ValueKind::Cost ? "cost" : "reward";
    const QStringList meanings{"The chance of moving from each row's state to each column's.",
                               "The chance of each observation on reaching the row's state.",
                               "The expected " + noun + " of each action in the row's state.",
                               "The chance of starting in each state."};
    table_->setItemText(2, parts->values == ValueKind::Cost ? "Costs" : "Rewards");
    meaning_->setText(meanings[table_->currentIndex()]);
    action_->setVisible(table <= MatrixModel::Table::Emissions);
    keeps_sums_->setVisible(is_editable() && table != MatrixModel::Table::Rewards);
    fit_headers();
}

/// By the first few names, since there may be millions.
void TablesPage::fit_headers() {
    const auto width_for = [this](Qt::Orientation orientation, int least) {
        for (int section = 0; section < 30; ++section) {
            least =
                std::max(least, fontMetrics().horizontalAdvance(
                                    matrix_->headerData(section, orientation, Qt::DisplayRole).toString()) +
                                    18);
        }
        return std::min(least, 150);
    };
    view_->horizontalHeader()->setDefaultSectionSize(width_for(Qt::Horizontal, 62));
    view_->verticalHeader()->setFixedWidth(width_for(Qt::Vertical, 30));
    if (matrix_->headerData(0, Qt::Horizontal, Qt::DisplayRole) == "Sum") view_->setColumnWidth(0, 56);
}

}  // namespace boundscope::ui
