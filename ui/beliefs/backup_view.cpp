#include "ui/beliefs/backup_view.hpp"

#include <cmath>

#include "core/formats/text/words.hpp"
#include "core/inspect/offered_actions.hpp"
#include "core/inspect/sections.hpp"
#include "core/run/value_text.hpp"
#include "ui/common/text.hpp"
#include "ui/runs/goal_notes.hpp"

namespace boundscope::ui {

namespace {

/// Whether it is FIB or TIB, as loose as the loosest, and not met by a policy.
bool gains_nothing(const std::vector<Finding>& all, const std::vector<Account>& accounts, std::size_t chosen,
                   std::optional<double> earned) {
    const RunSpec& spec = all[chosen].result->spec;
    const double value = accounts[chosen].value();
    const double tolerance = 2 * default_bound_precision * std::abs(value);
    const bool is_met = earned && value - *earned <= default_solver_precision * std::abs(value);
    return chosen > 0 && !spec.solver && (spec.bound == BoundKind::Fib || spec.bound == BoundKind::Tib) &&
           !is_met && std::abs(accounts.front().value() - value) <= tolerance;
}

QString reasons_for(const std::vector<Finding>& all, const std::vector<Account>& accounts, std::size_t chosen,
                    std::optional<double> earned) {
    const Pomdp& model = *all.front().result->model;
    const Account& account = accounts[chosen];
    if (account.is_last_step)
        return "This is the last step. No decision follows, so there is nothing to give away.";
    if (std::isinf(account.value())) return qs(reason_for_infinity(account.value(), model));
    QString text = qs(knowledge_in(account.backup, model) + ' ' + worth_in(accounts, chosen, earned, model));
    if (model.goal() && gains_nothing(all, accounts, chosen, earned))
        text += " It is no tighter than " + all.front().name + ". " + waiting_reason;
    return text;
}

}  // namespace

BackupView::BackupView(Findings& findings) : findings_(findings) {
    action_->setObjectName("explained_action");
    action_->setToolTip(as_tooltip("The action to explain. Bounds may disagree on which is best."));
    action_->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    action_->setMinimumContentsLength(18);
    subject_->setForegroundRole(QPalette::PlaceholderText);
    words_->setObjectName("backup_words");
    words_->document()->setDocumentMargin(6);
    QTabWidget* pages = inner_tabs({{words_, "In words"}, {tree_, "In numbers"}});
    pages->setObjectName("why_pages");
    pages->setTabPosition(QTabWidget::South);
    stack_ = new HintStack(pages);
    column_in(this, {row_of({heading("Why this value"), caption("for"), action_, subject_}), stack_}, stack_,
              0);
    for (const auto signal : {&Findings::changed, &Findings::selection_changed})
        connect(&findings, signal, this, &LazyView::invalidate);
    connect(&findings.runs(), &RunList::selection_changed, this, &LazyView::invalidate);
    connect(action_, &QComboBox::activated, this, &LazyView::invalidate);
    connect(&job_, &Job::failed, stack_, &HintStack::set_hint);
}

void BackupView::list_actions() {
    constexpr qsizetype most_listed = 5000;
    if (!findings_.model()) return;
    const Pomdp& model = *findings_.model();
    const std::vector<Index> actions = offered_actions(model, findings_.selection().belief);
    QStringList names;
    for (std::size_t i = 0; i < actions.size() && names.size() < most_listed; ++i)
        names.push_back(qs(worded("action", model.actions()[actions[i]])));
    if (std::exchange(listed_actions_, names) != names) {
        const QString chosen = action_->currentText();
        action_->clear();
        action_->addItems(QStringList("each bound's best action") + names);
        action_->setCurrentIndex(std::max(action_->findText(chosen), 0));
    }
    for (int row = 1; row < action_->count(); ++row)
        action_->setItemData(row, actions[static_cast<std::size_t>(row - 1)]);
}

void BackupView::refresh() {
    job_.cancel();
    tree_->clear();
    words_->clear();
    const QString lack = findings_.ask_for_results(
        "Press Run (F5), to see how each bound arrives at its value for the selected belief.");
    const std::vector<Finding> all = findings_.bounds_and_solver();
    stack_->set_hint(all.empty() ? lack : QString());
    const QString to_go =
        findings_.steps() > 0 ? ", with " + qs(counted(findings_.steps(), "step")) + " to go" : "";
    subject_->setText(findings_.model() ? "at " + findings_.selection().name + to_go : QString());
    list_actions();
    if (all.empty()) return;
    if (has_ended(*findings_.model(), findings_.selection().belief))
        return stack_->set_hint("The episode has ended here, so there is no action left to choose.");
    words_->setPlaceholderText("Working…");
    const int chosen = action_->currentIndex();
    job_.start(
        [all, belief = findings_.selection().belief, solvers = findings_.policy_runs(),
         steps = findings_.steps(),
         action = chosen > 0 ? std::optional(Index{action_->currentData().toUInt()})
                             : std::nullopt](const JobContext& context) {
            std::vector<Account> accounts;
            for (const Finding& finding : all) {
                if (context.stop().stop_requested()) break;
                accounts.push_back(account_of(finding.name.toStdString(), *finding.bound_at(steps),
                                              *finding.result->model, belief, action));
                accounts.back().is_last_step = steps == 1;
            }
            const RunResult& run = *all.front().result;
            std::optional<double> earned;
            for (const Finding& solver : solvers) {
                const double value = action ? policy_action_value(*run.model, run.objective(), *solver.policy,
                                                                  belief, *action, steps)
                                            : solver.policy->at_steps(steps).choose(belief).value;
                earned = std::max(earned, std::optional(value));
            }
            return std::pair(std::move(accounts), earned);
        },
        [this, all](const std::pair<std::vector<Account>, std::optional<double>>& made) {
            show_accounts(all, made.first, made.second);
        });
}

void BackupView::show_accounts(const std::vector<Finding>& all, const std::vector<Account>& accounts,
                               std::optional<double> earned) {
    const Pomdp& model = *all.front().result->model;
    const ShortNames states(model.states());
    QString html;
    for (std::size_t i = 0; i < accounts.size(); ++i) {
        const Account& account = accounts[i];
        const QString claim = QString("%1: %2, for %3.")
                                  .arg(all[i].name, figure(bound_text(model, account.value())),
                                       qs(mention("action", model.actions()[account.backup.action])));
        const QString reasons = reasons_for(all, accounts, i, earned);
        html += QString(
                    "<tr><td style='color: %1; padding-right: 6px'>■</td><td style='padding-bottom: 7px'>"
                    "<b>%2</b> %3</td></tr>")
                    .arg(all[i].colour.name(), claim.toHtmlEscaped(), reasons.toHtmlEscaped());
        tree_->add(all[i], account, states);
    }
    words_->setHtml("<table cellspacing='0'>" + html + "</table>");
}

}  // namespace boundscope::ui
