#include "ui/runs/runs_tree.hpp"

#include <QAction>
#include <QHeaderView>
#include <QMouseEvent>
#include <QPainter>
#include <QScopedValueRollback>
#include <QToolTip>

#include "core/formats/text/words.hpp"
#include "core/run/value_text.hpp"
#include "core/support/numbers.hpp"
#include "ui/common/table_view.hpp"
#include "ui/common/text.hpp"
#include "ui/common/theme.hpp"
#include "ui/common/typing_delegate.hpp"
#include "ui/common/widgets.hpp"

namespace boundscope::ui {
namespace {

/// What a row stands for: a run's id, or a group's key.
constexpr int key_role = Qt::UserRole;
/// What its swatch shows, so that it is drawn only once.
constexpr int colour_role = Qt::UserRole + 1;

QString key_of_group(const RunGroup& group) {
    QString key = QString::number(group.version->fingerprint) + (group.is_current ? " current " : " ");
    if (!group.objective) return key;
    if (group.objective->has_goal()) {
        const Goal& goal = group.objective->goal();
        return key + QString::number(qHashMulti(0, static_cast<Index>(goal.kind),
                                                qHashRange(goal.reach.begin(), goal.reach.end()),
                                                qHashRange(goal.avoid.begin(), goal.avoid.end())));
    }
    const std::span<const double> terminal = group.objective->terminal_values();
    return key + qs(group.objective->text()) +
           QString::number(qHashBits(terminal.data(), terminal.size_bytes()));
}

/// The discount, the horizon, the terminal values and the goal.
std::vector<std::string> objective_cells(const RunGroup& group) {
    if (!group.objective) return {"", "", "", ""};
    const Pomdp& model = *group.version->model();
    if (group.objective->has_goal())
        return {"1", "inf", "", goal_in_words(group.objective->goal(), model).toStdString()};
    const RunSpec settings = with_objective({}, *group.objective, model);
    return {exact_text(*settings.discount),
            group.objective->is_finite() ? std::to_string(*settings.horizon) : "inf",
            terminal_values_text(settings.terminal_values, &model).toStdString(), ""};
}

std::string exported_text(const QStandardItem& cell) {
    const bool has_figure = cell.column() >= RunsTree::Lower && cell.column() <= RunsTree::Gap;
    return (has_figure ? cell.text().replace(figure("inf"), "inf") : cell.text().trimmed()).toStdString();
}

int alignment_of(int column) {
    const bool has_words = column == RunsTree::Name || column == RunsTree::Status;
    return static_cast<int>(Qt::AlignVCenter | (has_words ? Qt::AlignLeft : Qt::AlignRight));
}

/// Makes the parent's rows those of `keys`, and leaves the ones that are in place alone.
void arrange_rows(QStandardItem* parent, const QVariantList& keys) {
    const auto key_at = [parent](int row) { return parent->child(row)->data(key_role); };
    for (int row = parent->rowCount() - 1; row >= 0; --row) {
        if (!keys.contains(key_at(row))) parent->removeRow(row);
    }
    for (int row = 0; row < keys.size(); ++row) {
        int found = row;
        while (found < parent->rowCount() && key_at(found) != keys[row]) ++found;
        if (found < parent->rowCount()) {
            if (found != row) parent->insertRow(row, parent->takeRow(found));
            continue;
        }
        QList<QStandardItem*> cells;
        for (int column = 0; column < RunsTree::ColumnCount; ++column) {
            cells.push_back(new QStandardItem);
            cells.back()->setEditable(column == RunsTree::Name);
            cells.back()->setData(alignment_of(column), Qt::TextAlignmentRole);
        }
        cells.front()->setData(keys[row], key_role);
        parent->insertRow(row, cells);
    }
}

/// All of a row but its name.
void show_figures(QStandardItem* parent, int row, const Interval& interval, ValueKind values,
                  const QString& time, const QString& proof, const QString& status) {
    const QStringList texts{figure(lower_text(interval.lower)),
                            figure(upper_text(interval.upper)),
                            gap_in_words(interval, values),
                            time,
                            proof,
                            "   " + status};
    for (int column = RunsTree::Lower; const QString& text : texts)
        parent->child(row, column++)->setText(text);
    parent->child(row, RunsTree::Status)->setToolTip(as_tooltip(status));
}

void set_ink(QStandardItem* parent, int row, bool is_current) {
    constexpr QRgb set_aside = 0x808891;  // legible in both themes
    for (int column = 0; column < RunsTree::ColumnCount; ++column) {
        parent->child(row, column)
            ->setData(is_current ? QVariant() : QVariant(QBrush(QColor(set_aside))), Qt::ForegroundRole);
    }
}

}  // namespace

RunsTree::RunsTree(RunList& runs) : runs_(runs), rows_(new QStandardItemModel(0, ColumnCount, this)) {
    static constexpr std::array<std::pair<const char*, const char*>, ColumnCount> headers{{
        {"Run", "Double-click a name to change it. Untick a run to leave it out of the views."},
        {"Lower", "The optimal value at the start is at least this. It is rounded down."},
        {"Upper", "The optimal value at the start is at most this. It is rounded up."},
        {"Gap", "Upper minus lower, as a share of what the policy achieves."},
        {"Time", "It includes computing the bounds that the run starts from."},
        {"Proof", "Whether the checker has accepted a certificate for this interval."},
        {"   Status", "Earlier runs belong to another model or objective, and are left out of the views."},
    }};
    setObjectName("runs_tree");
    setModel(rows_);
    for (int column = 0; const auto& [title, explanation] : headers) {
        rows_->setHeaderData(column, Qt::Horizontal, title);
        rows_->setHeaderData(column, Qt::Horizontal, as_tooltip(explanation), Qt::ToolTipRole);
        rows_->setHeaderData(column, Qt::Horizontal, alignment_of(column), Qt::TextAlignmentRole);
        setColumnWidth(column++, fontMetrics().horizontalAdvance("-0.00000000") + 12);
    }
    setColumnWidth(Name, fontMetrics().horizontalAdvance("SARSOP from ETIB, repeated") + 80);
    setItemDelegate(new TypingDelegate(this));
    setUniformRowHeights(true);
    setIndentation(14);
    setMouseTracking(true);
    setExpandsOnDoubleClick(false);
    header()->setSectionsMovable(false);

    addAction("&Rename", this, [this] { edit(currentIndex().siblingAtColumn(Name)); });
    const auto go_back = [this] {
        if (const auto group = group_at(currentIndex()); group && !group->is_current)
            emit group_wanted(group->version, group->objective);
    };
    addAction("Go &Back to This Model", this, go_back)->setObjectName("go_back");
    addAction("Remove This &Group", this, [this] {
        const std::optional<RunGroup> group = group_at(currentIndex());
        QSet<int> ids;
        for (const RunEntry* entry : group ? group->runs : std::vector<const RunEntry*>())
            ids.insert(entry->id);
        runs_.remove_if([&ids](const RunEntry& entry) { return ids.contains(entry.id); });
    });
    add_table_actions(this, "runs", [this] { return [made = table()] { return made; }; });
    connect(this, &QTreeView::doubleClicked, this, [go_back](const QModelIndex& index) {
        if (index.column() != Name) go_back();
    });
    connect(rows_, &QStandardItemModel::itemChanged, this, &RunsTree::take_edit);
    connect(selectionModel(), &QItemSelectionModel::selectionChanged, this,
            [this](const QItemSelection& chosen) {
                if (is_following_ || chosen.isEmpty()) return;
                const QModelIndex index = chosen.front().topLeft();
                runs_.select(index.parent().isValid() ? index.data(key_role).toInt() : 0);
            });
    connect(&runs, &RunList::selection_changed, this, &RunsTree::show_selection);
    for (const auto signal : {&RunList::changed, &RunList::progressed})
        connect(&runs, signal, this, &RunsTree::follow);
}

void RunsTree::add_run_actions(const QList<QAction*>& more) {
    insertActions(actions().at(1), more);
}

QSize RunsTree::sizeHint() const {
    return {500, header()->sizeHint().height() + 8 * (fontMetrics().height() + 4)};
}

void RunsTree::follow() {
    const QScopedValueRollback following(is_following_, true);
    const std::vector<RunGroup> groups = groups_of(runs_);
    QVariantList keys;
    for (const RunGroup& group : groups) keys.push_back(key_of_group(group));
    arrange_rows(rows_->invisibleRootItem(), keys);
    for (int row = 0; const RunGroup& group : groups) show_group(row++, group);
    if (std::exchange(first_group_, keys.value(0).toString()) != keys.value(0).toString()) {
        for (int row = 0; const RunGroup& group : groups)
            setExpanded(rows_->index(row++, 0), group.is_current);
        scrollToTop();
    }
    show_selection();
}

void RunsTree::show_group(int row, const RunGroup& group) {
    QStandardItem* item = rows_->item(row);
    QFont bold = font();
    bold.setBold(true);
    item->setFont(bold);
    item->setText(group.name);
    item->setToolTip(as_tooltip(group.name));
    const BestInterval best = BestInterval::of(group.runs);
    const RunEntry* best_run = best.upper_run != nullptr ? best.upper_run : best.lower_run;
    QString status = qs(counted(group.runs.size(), "run"));
    if (group.objective) {
        status += (group.objective->has_goal()    ? ": "
                   : group.objective->is_finite() ? " over "
                                                  : " at ") +
                  objective_in_words(*group.objective, *group.version->model());
    }
    if (!group.is_current) status = "Earlier: " + status + ". Double-click to go back.";
    show_figures(rows_->invisibleRootItem(), row, best.is_crossed() ? Interval() : best.interval,
                 group.runs.front()->values(), {}, best.is_proven() ? best_run->proof_status() : QString(),
                 status);
    set_ink(rows_->invisibleRootItem(), row, group.is_current);
    rows_->item(row, Proof)->setForeground(QColor(proven_colour));

    QVariantList ids;
    for (const RunEntry* entry : group.runs) ids.push_back(entry->id);
    arrange_rows(item, ids);
    for (int place = 0; const RunEntry* entry : group.runs) show_run(item, place++, *entry, group.is_current);
}

void RunsTree::show_run(QStandardItem* parent, int row, const RunEntry& entry, bool is_current) {
    QStandardItem* item = parent->child(row);
    item->setText(entry.name());
    item->setCheckable(is_current);
    item->setData(is_current ? QVariant(entry.is_shown ? Qt::Checked : Qt::Unchecked) : QVariant(),
                  Qt::CheckStateRole);
    const QColor colour = with_alpha(entry.colour(), is_current ? 1.0 : 0.35);
    if (item->data(colour_role) != colour) item->setIcon(swatch(colour));
    item->setData(colour, colour_role);
    show_figures(parent, row, entry.interval(), entry.values(),
                 entry.seconds() == 0.0 ? QString() : qs(duration_text(entry.seconds())),
                 entry.proof_status(), entry.status());
    set_ink(parent, row, is_current);
    if (entry.proof == ProofState::Proven) parent->child(row, Proof)->setForeground(QColor(proven_colour));
    if (entry.proof == ProofState::Refused) parent->child(row, Proof)->setForeground(QColor(alarm_colour));
    if (entry.state == RunState::Failed) parent->child(row, Status)->setForeground(QColor(alarm_colour));
    const bool has_begun =
        entry.state == RunState::Running && std::exchange(running_id_, entry.id) != entry.id;
    if (has_begun && is_current && state() != EditingState) scrollTo(item->index());
}

void RunsTree::take_edit(const QStandardItem* item) {
    if (is_following_ || item->column() != Name) return;
    const QString name = item->text().simplified();
    if (item->parent() == nullptr) {
        if (const auto group = group_at(item->index()))
            runs_.rename_version(group->version->fingerprint, name);
    } else if (const RunEntry* entry = runs_.find(item->data(key_role).toInt())) {
        item->text() != entry->name() ? runs_.rename(entry->id, name)
                                      : runs_.set_shown(entry->id, item->checkState() == Qt::Checked);
    }
}

void RunsTree::show_selection() {
    const QScopedValueRollback following(is_following_, true);
    const QModelIndex shown = selectionModel()->selectedRows().value(0);
    if ((shown.parent().isValid() ? shown.data(key_role).toInt() : 0) == runs_.selected()) return;
    clearSelection();
    for (int group = 0; group < rows_->rowCount(); ++group) {
        for (int row = 0; row < rows_->item(group)->rowCount(); ++row) {
            const QStandardItem* item = rows_->item(group)->child(row);
            if (item->data(key_role) != runs_.selected()) continue;
            selectionModel()->select(item->index(), QItemSelectionModel::Select | QItemSelectionModel::Rows);
            if (group == 0) setCurrentIndex(item->index());
        }
    }
}

std::optional<RunGroup> RunsTree::group_at(const QModelIndex& index) const {
    const std::vector<RunGroup> groups = groups_of(runs_);
    const int row = (index.parent().isValid() ? index.parent() : index).row();
    return row >= 0 && row < std::ssize(groups) ? std::optional(groups[static_cast<std::size_t>(row)])
                                                : std::nullopt;
}

TextTable RunsTree::table() const {
    TextTable table{{"Model", "Discount", "Horizon", "Terminal values", "Goal", "Run", "Lower", "Upper",
                     "Gap", "Time", "Proof", "Status"},
                    {}};
    for (int place = 0; const RunGroup& group : groups_of(runs_)) {
        const QStandardItem* parent = rows_->item(place++);
        for (int row = 0; row < parent->rowCount(); ++row) {
            std::vector<std::string> cells = objective_cells(group);
            cells.insert(cells.begin(), group.name.toStdString());
            for (int column = 0; column < ColumnCount; ++column)
                cells.push_back(exported_text(*parent->child(row, column)));
            table.add_row(cells);
        }
    }
    return table;
}

bool RunsTree::viewportEvent(QEvent* event) {
    if (event->type() == QEvent::Leave) emit hovered({});
    // Made only when it is asked for, since it may name very many states.
    if (event->type() == QEvent::ToolTip) {
        const auto* help = static_cast<QHelpEvent*>(event);
        const QModelIndex index = indexAt(help->pos());
        const RunEntry* entry = runs_.find(index.siblingAtColumn(Name).data(key_role).toInt());
        if (index.column() == Time && index.parent().isValid() && entry != nullptr) {
            QToolTip::showText(help->globalPos(), as_tooltip(entry->command_line().left(1000)), this);
            return true;
        }
    }
    if (event->type() == QEvent::MouseMove) {
        const QModelIndex index = indexAt(static_cast<QMouseEvent*>(event)->pos()).siblingAtColumn(Name);
        const RunEntry* entry = index.parent().isValid() ? runs_.find(index.data(key_role).toInt()) : nullptr;
        emit hovered(entry != nullptr && runs_.is_current(*entry) ? entry->name() : QString());
    }
    return QTreeView::viewportEvent(event);
}

void RunsTree::paintEvent(QPaintEvent* event) {
    QTreeView::paintEvent(event);
    if (rows_->rowCount() > 0) return;
    QPainter painter(viewport());
    painter.setPen(current_ink().faint);
    painter.drawText(viewport()->rect(), Qt::AlignCenter, "Runs are listed here, each with its interval.");
}

}  // namespace boundscope::ui
