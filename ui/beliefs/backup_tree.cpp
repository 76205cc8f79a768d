#include "ui/beliefs/backup_tree.hpp"

#include <QHeaderView>
#include <QTreeWidgetItemIterator>

#include "core/formats/belief_text.hpp"
#include "core/run/value_text.hpp"
#include "core/support/numbers.hpp"
#include "ui/common/table_view.hpp"
#include "ui/common/text.hpp"
#include "ui/common/widgets.hpp"

namespace boundscope::ui {
namespace {

constexpr std::size_t most_branches = 40;
constexpr std::size_t most_members = 25;

void align_figures(QTreeWidgetItem* item) {
    for (const int column : {BackupTree::Weight, BackupTree::Value, BackupTree::Weighted})
        item->setTextAlignment(column, Qt::AlignRight | Qt::AlignVCenter);
}

QTreeWidgetItem* add_line(QTreeWidgetItem* parent, const QStringList& texts) {
    auto* item = new QTreeWidgetItem(parent, texts);
    for (int column = 0; column < texts.size(); ++column) item->setToolTip(column, as_tooltip(texts[column]));
    item->setText(BackupTree::How, "  " + item->text(BackupTree::How));
    align_figures(item);
    return item;
}

QString share_text(const Pomdp& model, double weighted_reward) {
    return figure(rounded_text(model.in_file_terms(weighted_reward), 4));
}

QTreeWidgetItem* add_part(QTreeWidgetItem* parent, const QString& name, double weight, double value,
                          const QString& how, const Pomdp& model) {
    return add_line(parent, {name, qs(rounded_text(weight, 3)), figure(bound_text(model, value)),
                             share_text(model, weight > 0.0 ? weight * value : 0.0), how});
}

/// Calls add(item) for the heaviest, and sums up the rest in one line.
template <class Item, class Add>
void add_heaviest(QTreeWidgetItem* parent, const std::vector<Item>& items, double Item::*weight,
                  std::size_t most, const Pomdp& model, Add add) {
    std::vector<const Item*> order;
    order.reserve(items.size());
    for (const Item& item : items) order.push_back(&item);
    std::ranges::stable_sort(order, std::greater(), weight);
    double rest = 0.0;
    double weighted_rest = 0.0;
    for (const Item* item : std::span(order).first(std::min(most, order.size()))) add(*item);
    for (std::size_t i = most; i < order.size(); ++i) {
        rest += order[i]->*weight;
        if (order[i]->*weight > 0.0) weighted_rest += order[i]->*weight * order[i]->value;
    }
    if (order.size() > most) {
        add_line(parent, {QString("%1 more").arg(order.size() - most),
                          qs(rounded_text(rest, 3)),
                          {},
                          share_text(model, weighted_rest)});
    }
}

}  // namespace

BackupTree::BackupTree() {
    setObjectName("backup_tree");
    setHeaderLabels({"Bound, outcome, member", "Weight", "Unweighted", "Weighted", "  How"});
    const QStringList tips{{},
                           "An outcome's probability, or a member's share of the outcome's belief.",
                           "The value of this line on its own, before its weight is applied.",
                           "Weight times value. These add up to the value of the outcome above, or to the "
                           "future part of the bound."};
    for (int column = Weight; column < How; ++column)
        headerItem()->setToolTip(column, as_tooltip(tips[column]));
    align_figures(headerItem());
    setUniformRowHeights(true);
    setIndentation(14);
    setTextElideMode(Qt::ElideMiddle);
    header()->setSectionResizeMode(QHeaderView::ResizeToContents);
    header()->setResizeContentsPrecision(0);
    for (const int column : {Name, How}) header()->setSectionResizeMode(column, QHeaderView::Stretch);
    add_table_actions(this, "why-this-value", [this] { return [made = table()] { return made; }; });
}

void BackupTree::add(const Finding& finding, const Account& account, const ShortNames& states) {
    const Pomdp& model = *finding.result->model;
    const Backup& backup = account.backup;
    double future = 0.0;
    for (const BackupBranch& branch : backup.branches) future += branch.probability * branch.value;
    const QString discount = model.goal() ? QString() : qs(exact_text(backup.discount)) + " × ";
    const QString how = model.goal() && model.goal()->is_probability()
                            ? "the sum of its outcomes"
                            : qs(noun_of(model.values())) + ' ' + share_text(model, backup.reward) + " + " +
                                  discount + share_text(model, future);
    QTreeWidgetItem* top = add_line(
        invisibleRootItem(), {finding.name + ": " + qs(worded("action", model.actions()[backup.action])),
                              {},
                              figure(bound_text(model, account.value())),
                              {},
                              how});
    top->setIcon(Name, swatch(finding.colour));
    QFont bold = font();
    bold.setBold(true);
    for (const int column : {Name, Value}) top->setFont(column, bold);
    add_heaviest(
        top, backup.branches, &BackupBranch::probability, most_branches, model,
        [&](const BackupBranch& branch) { add_branch(top, branch, model, states, account.is_last_step); });

    // Small backups are shown whole, except for members that are just the posterior's own states.
    top->setExpanded(backup.branches.size() <= 4);
    for (int i = 0; i < top->childCount() && backup.branches.size() <= 2; ++i) {
        top->child(i)->setExpanded(!backup.branches.front().revealed_state && !finding.policy &&
                                   top->child(i)->childCount() <= 4);
    }
}

void BackupTree::add_branch(QTreeWidgetItem* parent, const BackupBranch& branch, const Pomdp& model,
                            const ShortNames& states, bool is_last_step) {
    QStringList learnt;
    if (branch.observation)
        learnt.push_back("“" + qs(model.observations()[*branch.observation]) + "” observed");
    if (branch.revealed_state) {
        learnt.push_back((branch.observation ? "told it was " : "told it is ") +
                         qs(worded("state", states.label(*branch.revealed_state, 22))));
    }
    QTreeWidgetItem* item =
        add_part(parent, learnt.join(", "), branch.probability, branch.value,
                 is_last_step ? "the terminal value"
                 : has_ended(model, branch.posterior)
                     ? "the episode ends"
                     : "then " + qs(worded("action", model.actions()[branch.next_action])),
                 model);
    item->setToolTip(Name, as_tooltip(item->text(Name) + "\nIt then believes " +
                                      qs(summarise_belief(branch.posterior, model.states(), 5))));
    add_heaviest(
        item, branch.members, &MixtureMember::weight, most_members, model, [&](const MixtureMember& member) {
            const bool is_state = member.origin.kind == Origin::Kind::Unit;
            add_part(item, qs(describe_origin(member.origin, model, states)), member.weight, member.value,
                     is_state ? "known for certain" : qs(summarise_belief(member.belief, model.states(), 2)),
                     model);
        });
}

TextTable BackupTree::table() const {
    TextTable table{{"Level", "Name", "Weight", "Unweighted value", "Weighted value", "How"}, {}};
    for (QTreeWidgetItemIterator item(invisibleRootItem()->treeWidget()); *item != nullptr; ++item) {
        const QTreeWidgetItem* parent = (*item)->parent();
        std::vector<std::string> row{parent == nullptr             ? "bound"
                                     : parent->parent() == nullptr ? "outcome"
                                                                   : "member"};
        for (int column = 0; column < ColumnCount; ++column)
            row.push_back((*item)->text(column).trimmed().replace(figure("inf"), "inf").toStdString());
        table.add_row(row);
    }
    return table;
}

}  // namespace boundscope::ui
