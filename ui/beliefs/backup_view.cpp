#include "ui/beliefs/backup_view.hpp"

#include <QHeaderView>
#include <QTreeWidgetItemIterator>

#include "core/bounds/q_table.hpp"
#include "core/formats/belief_text.hpp"
#include "core/run/value_text.hpp"
#include "core/support/numbers.hpp"
#include "ui/common/table_view.hpp"
#include "ui/common/text.hpp"

namespace boundscope::ui {
namespace {

constexpr std::size_t most_branches = 40;
constexpr std::size_t most_members = 25;

QTreeWidgetItem* add_line(QTreeWidgetItem* parent, const QStringList& texts) {
    auto* item = new QTreeWidgetItem(parent, texts);
    for (int column = 0; column < texts.size(); ++column) item->setToolTip(column, as_tooltip(texts[column]));
    for (const int column : {1, 2}) item->setTextAlignment(column, Qt::AlignRight | Qt::AlignVCenter);
    return item;
}

/// Calls add(item) for the heaviest, and sums up the rest in one line.
template <class Item, class Add>
void add_heaviest(QTreeWidgetItem* parent, const std::vector<Item>& items, double Item::*weight,
                  std::size_t most, Add add) {
    std::vector<const Item*> order;
    order.reserve(items.size());
    for (const Item& item : items) order.push_back(&item);
    std::ranges::stable_sort(order, std::greater(), weight);
    double rest = 0.0;
    for (std::size_t i = 0; i < order.size(); ++i) {
        if (i < most) add(*order[i]);
        if (i >= most) rest += order[i]->*weight;
    }
    if (order.size() > most)
        add_line(parent, {QString("%1 more").arg(order.size() - most), qs(rounded_text(rest, 3))});
}

}  // namespace

BackupView::BackupView(Findings& findings) : findings_(findings) {
    action_->setObjectName("explained_action");
    action_->setToolTip(
        as_tooltip("The action to explain. The first choice is the one that the loosest bound rates best, "
                   "where the bounds differ most."));
    action_->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    action_->setMinimumContentsLength(14);
    tree_->setObjectName("backup_tree");
    tree_->setHeaderLabels({"Bound, outcome, member", "Weight", "Value", "How"});
    tree_->headerItem()->setToolTip(
        1, as_tooltip("An outcome's probability, or a member's share of the outcome's belief."));
    tree_->setUniformRowHeights(true);
    tree_->setIndentation(14);
    tree_->setHorizontalScrollMode(QAbstractItemView::ScrollPerPixel);
    add_table_actions(tree_, "why-this-value", [this] { return [made = table()] { return made; }; });
    column_in(this, {row_of({heading("Why this value"), caption("for"), action_, subject_}), stack_}, stack_,
              0);
    for (const auto signal : {&Findings::changed, &Findings::selection_changed})
        connect(&findings, signal, this, &LazyView::invalidate);
    connect(&findings.runs(), &RunList::selection_changed, this, &LazyView::invalidate);
    connect(action_, &QComboBox::activated, this, &LazyView::invalidate);
    connect(&job_, &Job::failed, stack_, &HintStack::set_hint);
}

void BackupView::refresh() {
    job_.cancel();
    tree_->clear();
    const std::vector<Finding> all = findings_.bounds_and_solver();
    stack_->set_hint(
        all.empty() ? "Press Run (F5), to see how each bound arrives at its value for the selected belief."
                    : "Working…");
    subject_->setText(findings_.model() ? "at " + findings_.selection().name : QString());
    if (findings_.model() && std::exchange(listed_model_, findings_.model()) != listed_model_) {
        action_->clear();
        action_->addItem("the best action");
        for (Index action = 0; action < std::min(listed_model_->action_count(), 5000U); ++action)
            action_->addItem(qs(listed_model_->actions()[action]));
    }
    if (all.empty()) return;
    job_.start([this, all, belief = findings_.selection().belief,
                chosen = action_->currentIndex()](const JobContext& context) {
        Index action = chosen > 0 ? static_cast<Index>(chosen - 1) : no_index;
        for (const Finding& finding : all) {
            if (context.stop().stop_requested()) return;
            const Bound& bound = *finding.result->bound;
            const std::vector<double> values = bound.action_values(belief);
            if (action == no_index) action = best_action(values);
            context.post([this, made = std::make_shared<Explanation>(Explanation{
                                    finding, bound.explain(belief, action), values})] { add(*made); });
        }
    });
}

void BackupView::add(const Explanation& explanation) {
    const auto& [finding, backup, action_values] = explanation;
    const Pomdp& model = *finding.result->model;
    const auto shown = [&](double reward) { return qs(rounded_text(model.in_file_terms(reward), 4)); };
    double future = 0.0;
    for (const BackupBranch& branch : backup.branches) future += branch.probability * branch.value;
    QString how = qs(noun_of(model.values())) + ' ' + shown(backup.reward) + " + " +
                  qs(exact_text(backup.discount)) + " × " + shown(future);
    const Index best = best_action(action_values);
    if (action_values[best] > action_values[backup.action] + 1e-9 * std::abs(action_values[best])) {
        how += "; prefers " + qs(worded("action", model.actions()[best])) + " at " +
               qs(bound_text(model, action_values[best], 4));
    }
    QTreeWidgetItem* top =
        add_line(tree_->invisibleRootItem(),
                 {finding.name + ": " + qs(worded("action", model.actions()[backup.action])),
                  {},
                  qs(bound_text(model, backup.value, 4)),
                  how});
    top->setIcon(0, swatch(finding.colour));
    QFont bold = tree_->font();
    bold.setBold(true);
    for (const int column : {0, 2}) top->setFont(column, bold);
    add_heaviest(top, backup.branches, &BackupBranch::probability, most_branches,
                 [&](const BackupBranch& branch) { add_branch(top, branch, model); });

    // Small backups are shown whole, except for members that are just the posterior's own states.
    top->setExpanded(backup.branches.size() <= 4);
    for (int i = 0; i < top->childCount() && backup.branches.size() <= 2; ++i) {
        top->child(i)->setExpanded(finding.result->spec.bound > BoundKind::Fib &&
                                   !finding.result->spec.solver && top->child(i)->childCount() <= 4);
    }
    for (int column = 0; column < 4; ++column) tree_->resizeColumnToContents(column);
    tree_->setColumnWidth(0, std::clamp(tree_->columnWidth(0), 210, 300));
    stack_->set_hint({});
}

void BackupView::add_branch(QTreeWidgetItem* parent, const BackupBranch& branch, const Pomdp& model) {
    QStringList learnt;
    if (branch.observation)
        learnt.push_back("see " + qs(worded("observation", model.observations()[*branch.observation])));
    if (branch.revealed_state)
        learnt.push_back((branch.observation ? "told it was " : "told it is ") +
                         qs(worded("state", model.states()[*branch.revealed_state])));
    const QString how = "then " + qs(worded("action", model.actions()[branch.next_action])) + ", believing " +
                        qs(summarise_belief(branch.posterior, model.states(), 3));
    QTreeWidgetItem* item = add_line(parent, {learnt.join(", "), qs(rounded_text(branch.probability, 3)),
                                              qs(bound_text(model, branch.value, 4)), how});
    add_heaviest(
        item, branch.members, &MixtureMember::weight, most_members, [&](const MixtureMember& member) {
            add_line(item, {qs(describe_origin(member.origin, model)), qs(rounded_text(member.weight, 3)),
                            qs(bound_text(model, member.value, 4)),
                            qs(summarise_belief(member.belief, model.states(), 3))});
        });
}

TextTable BackupView::table() const {
    TextTable table{{"Level", "Name", "Weight", "Value", "How"}, {}};
    for (QTreeWidgetItemIterator item(tree_); *item != nullptr; ++item) {
        const QTreeWidgetItem* parent = (*item)->parent();
        std::vector<std::string> row{parent == nullptr             ? "bound"
                                     : parent->parent() == nullptr ? "outcome"
                                                                   : "member"};
        for (int column = 0; column < 4; ++column) row.push_back((*item)->text(column).toStdString());
        table.add_row(row);
    }
    return table;
}

}  // namespace boundscope::ui
