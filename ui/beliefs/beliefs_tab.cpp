#include "ui/beliefs/beliefs_tab.hpp"

#include <QHeaderView>
#include <QScopedValueRollback>

#include "core/formats/text/words.hpp"
#include "ui/beliefs/backup_view.hpp"
#include "ui/beliefs/belief_tables.hpp"
#include "ui/common/text.hpp"
#include "ui/runs/steps_choice.hpp"

namespace boundscope::ui {

BeliefsTab::BeliefsTab(Findings& findings)
    : findings_(findings), typed_(new BeliefEdit("typed_belief", findings)) {
    source_->setObjectName("belief_source");
    source_->setToolTip(as_tooltip(
        "The beliefs that the bounds are computed on, or the points at which a solver tightened its own."));
    filter_->setObjectName("belief_filter");
    filter_->setPlaceholderText("Filter");
    filter_->setClearButtonEnabled(true);
    typed_->setPlaceholderText("Type a belief, and press Enter");
    count_->setForegroundRole(QPalette::PlaceholderText);
    problem_->setObjectName("belief_problem");
    problem_->hide();
    set_alarmed(problem_, true);
    table_->horizontalHeader()->setSortIndicator(-1, Qt::AscendingOrder);
    table_->setSortingEnabled(true);
    table_->fill_width();
    table_->setTextElideMode(Qt::ElideMiddle);
    QWidget* list = column_in(
        new QWidget,
        {row_of({source_, filter_, count_, new StepsChoice("belief_steps", findings, this)}), stack_}, stack_,
        0);
    QWidget* picture = column_in(new QWidget, {typed_, problem_, panel_}, panel_, 0);
    QSplitter* body =
        split(Qt::Horizontal,
              {{split(Qt::Vertical, {{list, 42}, {new BackupView(findings), 58}}), 71}, {picture, 29}});
    column_in(this, {body}, body);

    connect(&findings, &Findings::changed, this, &LazyView::invalidate);
    connect(&findings, &Findings::selection_changed, this, &BeliefsTab::show_selection);
    connect(source_, &QComboBox::activated, this, &LazyView::invalidate);
    connect(filter_, &QLineEdit::textChanged, &table_->table_model(), &TableModel::set_filter);
    connect(table_->model(), &QAbstractItemModel::modelReset, this, &BeliefsTab::show_selection);
    connect(table_->selectionModel(), &QItemSelectionModel::selectionChanged, this,
            [this](const QItemSelection& chosen) {
                if (!chosen.isEmpty() && !is_showing_selection_) select_row(chosen.front().topLeft());
            });
    connect(typed_, &QLineEdit::returnPressed, this, &BeliefsTab::select_typed);
    connect(typed_, &QLineEdit::textEdited, problem_, &QWidget::hide);
}

void BeliefsTab::refresh() {
    const std::vector<Finding>& solvers = findings_.solvers();
    findings_.ask_for_results({});
    source_->offer(solvers, solvers.size(), {"One-step beliefs"});
    const RunResultPtr points =
        source_->chosen() < solvers.size() ? solvers[source_->chosen()].result : nullptr;
    const auto survey = points ? nullptr : findings_.survey();
    job_.cancel();
    if (points != listed_points_ || survey != listed_survey_ || (!points && !survey)) {
        show_table({}, nullptr, nullptr);
        stack_->set_hint(points || survey ? "Listing…" : findings_.survey_hint());
        if (!points && !survey) return;
        job_.start(
            [points, survey, model = findings_.model(), bounds = findings_.bounds(),
             baseline = findings_.baseline()](const JobContext&) {
                return points ? solver_point_table(points) : one_step_table(model, survey, bounds, baseline);
            },
            [this, points, survey](TableContent content) { show_table(std::move(content), points, survey); });
    }
    show_selection();
}

void BeliefsTab::show_table(TableContent content, RunResultPtr points, std::shared_ptr<const Survey> survey) {
    listed_points_ = std::move(points);
    listed_survey_ = std::move(survey);
    stack_->set_hint({});
    table_->set_content(std::move(content));
    if (table_->selectionModel()->hasSelection())
        table_->scrollTo(table_->currentIndex(), QAbstractItemView::PositionAtCenter);
}

void BeliefsTab::show_selection() {
    const Findings::Selection& selection = findings_.selection();
    panel_->set_belief(findings_.model(), findings_.model() ? selection.belief : Belief());
    count_->setText(qs(counted(static_cast<std::size_t>(table_->model()->rowCount()), "belief")));
    if (!listed_survey_) return;
    const QScopedValueRollback showing(is_showing_selection_, true);
    const std::optional<Index> member = listed_survey_->members->find(selection.belief);
    const int row = member ? table_->table_model().row_of(*member) : -1;
    // After a sort, the top of the table is what the user wants to see.
    table_->setAutoScroll(sender() != table_->model() ||
                          table_->horizontalHeader()->sortIndicatorSection() < 0);
    row < 0 ? table_->clearSelection() : table_->selectRow(row);
    table_->setAutoScroll(true);
}

void BeliefsTab::select_row(const QModelIndex& index) {
    const std::size_t row = table_->table_model().content_row(index.row());
    if (listed_survey_ && listed_survey_ == findings_.survey())
        findings_.select_member(static_cast<Index>(row));
    if (listed_points_ && std::ranges::count(findings_.solvers(), listed_points_, &Finding::result) > 0) {
        findings_.set_steps(listed_points_->points[row].steps);
        findings_.select({listed_points_->points[row].belief,
                          QString("point %1 of %2").arg(row + 1).arg(source_->currentText())});
    }
}

void BeliefsTab::select_typed() {
    if (!findings_.model()) return;
    QString problem;
    if (std::optional<Belief> belief = typed_->belief(problem))
        findings_.select({std::move(*belief), "the typed belief"});
    problem_->setText(problem);
    problem_->setVisible(!problem.isEmpty());
}

}  // namespace boundscope::ui
