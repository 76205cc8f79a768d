#include "ui/beliefs/backup_view.hpp"

#include "core/formats/text/words.hpp"
#include "core/inspect/sections.hpp"
#include "core/run/value_text.hpp"
#include "ui/common/text.hpp"

namespace boundscope::ui {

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
    if (!findings_.model() || std::exchange(listed_model_, findings_.model()) == listed_model_) return;
    action_->clear();
    action_->addItem("each bound's best action");
    for (Index action = 0; action < std::min(listed_model_->action_count(), 5000U); ++action)
        action_->addItem(qs(worded("action", listed_model_->actions()[action])));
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
    words_->setPlaceholderText("Working…");
    const int chosen = action_->currentIndex();
    job_.start(
        [all, belief = findings_.selection().belief, solvers = findings_.policy_runs(),
         steps = findings_.steps(),
         action = chosen > 0 ? std::optional(static_cast<Index>(chosen - 1))
                             : std::nullopt](const JobContext& context) {
            std::vector<Account> accounts;
            for (const Finding& finding : all) {
                if (context.stop().stop_requested()) break;
                accounts.push_back(
                    account_of(finding.name.toStdString(), *finding.bound_at(steps), belief, action));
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
                                  .arg(all[i].name, qs(bound_text(model, account.value())),
                                       qs(mention("action", model.actions()[account.backup.action])));
        const QString reasons =
            account.is_last_step
                ? "This is the last step. No decision follows, so there is nothing to give away."
                : qs(knowledge_in(account.backup, model) + ' ' + worth_in(accounts, i, earned, model));
        html += QString(
                    "<tr><td style='color: %1; padding-right: 6px'>■</td><td style='padding-bottom: 7px'>"
                    "<b>%2</b> %3</td></tr>")
                    .arg(all[i].colour.name(), claim.toHtmlEscaped(), reasons.toHtmlEscaped());
        tree_->add(all[i], account, states);
    }
    words_->setHtml("<table cellspacing='0'>" + html + "</table>");
}

}  // namespace boundscope::ui
