#include "ui/model/tables_page.hpp"
#include "ui/common/text.hpp"

#include <QHeaderView>

namespace boundscope::ui {

TablesPage::TablesPage(ModelDocument& document)
    : DraftPage(document),
      matrix_(new MatrixModel(document)),
      view_(new TableView("model", matrix_, [this] { return matrix_->exporter(); })),
      commands_(new MatrixCommands(document, *matrix_, view_)),
      normalise_(button_for(commands_->normalise, "Normalise row")),
      tools_(row_of({button_for(commands_->paste, "Paste"), normalise_,
                     button_for(commands_->fill, "Fill row"), keeps_sums_, nullptr})) {
    note_->setObjectName("table_note");
    note_->hide();
    view_->setSelectionMode(QAbstractItemView::ContiguousSelection);
    view_->setCornerButtonEnabled(false);
    table_->setObjectName("table_choice");
    table_->addItems({"Transitions", "Observations", "Rewards", "Start"});
    action_->setObjectName("table_action");
    keeps_sums_->setObjectName("keeps_sums");
    keeps_sums_->setToolTip(
        as_tooltip("When a chance is typed, the others in its row change so that the sum stays 1."));
    addActions(view_->actions());  // so that a block can be pasted straight after choosing its table
    setFocusProxy(view_);
    view_->setSelectionBehavior(QAbstractItemView::SelectItems);
    view_->setAlternatingRowColors(false);
    view_->setShowGrid(true);
    view_->setTabKeyNavigation(true);
    view_->verticalHeader()->show();
    view_->verticalHeader()->setDefaultSectionSize(fontMetrics().height() + 9);
    QWidget* either = row_of({view_, list_});
    list_->fill_width();
    list_->hide();
    set_content(
        column_in(new QWidget, {row_of({table_, action_, meaning_}), either, note_, tools_}, either, 0));
    for (QComboBox* box : {table_, action_}) {
        connect(box, &QComboBox::activated, this, [this] {
            document_.take_typing();
            note_->hide();
            invalidate();
        });
    }
    connect(keeps_sums_, &QCheckBox::toggled, matrix_, &MatrixModel::set_keeps_sums);
    connect(watch_typing(view_), &TypingDelegate::block_pasted, commands_->paste, &QAction::trigger);
    connect(commands_, &MatrixCommands::noted, this, [this](const QString& note) {
        note_->setText(note);
        note_->show();
    });
    connect(&document, &ModelDocument::edit_refused, note_, &QWidget::hide);
    connect(&document, &ModelDocument::replaced, note_, &QWidget::hide);
    connect(view_->selectionModel(), &QItemSelectionModel::currentChanged, note_, &QWidget::hide);
}

void TablesPage::show_parts(const std::shared_ptr<const PomdpParts>& parts) {
    const auto table = static_cast<MatrixModel::Table>(table_->currentIndex());
    if (parts) list_actions(action_, *parts);
    const auto action = static_cast<Index>(std::max(action_->currentIndex(), 0));
    // Up to here a matrix fits the window.
    constexpr Index most_columns = 6;
    const bool is_listed = parts && document_.version()->takes_choices() &&
                           table != MatrixModel::Table::Rewards && parts->states.size() > most_columns;
    view_->setVisible(!is_listed);
    list_->setVisible(is_listed);
    is_listed ? list_->show_list([=] { return entry_list(parts, table, action); }) : list_->clear();
    matrix_->show_table(is_listed ? nullptr : parts, table, action);
    commands_->update();
    if (!parts) return;
    const QString noun = parts->values == ValueKind::Cost ? "cost" : "reward";
    const QStringList meanings{"The chance of going from the row's state to the column's.",
                               "The chance of each observation on reaching the row's state.",
                               "The expected " + noun + " of each action in the row's state.",
                               "The chance of starting in each state."};
    table_->setItemText(2, parts->values == ValueKind::Cost ? "Costs" : "Rewards");
    meaning_->setText(is_listed ? "Every chance that is not 0." : meanings[table_->currentIndex()]);
    action_->setVisible(table <= MatrixModel::Table::Emissions);
    keeps_sums_->setVisible(matrix_->holds_probabilities());
    tools_->setVisible(is_editable());
    normalise_->setVisible(matrix_->holds_probabilities());
    if (!is_listed) fit_headers();
}

/// By a sample of the names, since there may be millions.
void TablesPage::fit_headers() {
    const auto width_for = [this](Qt::Orientation orientation, int least) {
        const int count = orientation == Qt::Horizontal ? matrix_->columnCount() : matrix_->rowCount();
        for (int section = count - 1; section >= 0; section -= 1 + count / 60) {
            const QString name = matrix_->headerData(section, orientation, Qt::DisplayRole).toString();
            least = std::max(least, fontMetrics().horizontalAdvance(name) + 18);
        }
        return least;
    };
    view_->horizontalHeader()->setDefaultSectionSize(width_for(Qt::Horizontal, 62));
    view_->verticalHeader()->setFixedWidth(width_for(Qt::Vertical, 30));
    if (matrix_->headerData(0, Qt::Horizontal, Qt::DisplayRole) == "Sum") view_->setColumnWidth(0, 56);
}

}  // namespace boundscope::ui
