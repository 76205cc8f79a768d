#include "ui/runs/runs_table.hpp"

#include <QPainter>

#include "ui/common/theme.hpp"

namespace boundscope::ui {

RunsTable::RunsTable(RunList& runs)
    : TableView("runs", new RunsModel(runs),
                [this] { return [table = table_of(*model())] { return table; }; }),
      runs_(runs),
      runs_model_(static_cast<RunsModel*>(model())) {
    horizontalHeader()->setStretchLastSection(true);
    setColumnWidth(RunsModel::Name, fontMetrics().horizontalAdvance("SARSOP from ETIB #2") + 62);
    for (int column = RunsModel::Lower; column <= RunsModel::Time; ++column)
        setColumnWidth(column, fontMetrics().horizontalAdvance("-0.00000000") + 8);
    connect(selectionModel(), &QItemSelectionModel::selectionChanged, this,
            [this](const QItemSelection& chosen) {
                if (!chosen.isEmpty()) runs_.select(runs_model_->id_at(chosen.front().top()));
            });
    connect(&runs, &RunList::selection_changed, this, &RunsTable::show_selection);
    connect(runs_model_, &RunsModel::modelReset, this, &RunsTable::show_selection);
    connect(&runs, &RunList::changed, this, [this] {
        const auto running = std::ranges::find(runs_.entries(), RunState::Running, &RunEntry::state);
        if (running != runs_.entries().end())
            scrollTo(runs_model_->index(runs_model_->row_of(running->id), 0));
    });
}

void RunsTable::show_selection() {
    const int row = runs_model_->row_of(runs_.selected());
    row < 0 ? clearSelection() : selectRow(row);
}

void RunsTable::paintEvent(QPaintEvent* event) {
    TableView::paintEvent(event);
    if (model()->rowCount() > 0) return;
    QPainter painter(viewport());
    painter.setPen(current_ink().faint);
    painter.drawText(viewport()->rect(), Qt::AlignCenter,
                     "Runs are listed here, each with its certified interval.");
}

}  // namespace boundscope::ui
