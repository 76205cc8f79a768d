#include "ui/policy/step_page.hpp"

#include <QHeaderView>

#include "core/formats/text/words.hpp"
#include "core/inspect/sections.hpp"
#include "core/run/value_text.hpp"
#include "core/support/numbers.hpp"
#include "ui/common/text.hpp"

namespace boundscope::ui {
namespace {

std::pair<TextTable, Index> action_table(const PolicySubject& subject, const Belief& belief) {
    const Pomdp& model = *subject.model;
    const bool is_cost = model.values() == ValueKind::Cost;
    const Index chosen = subject.policy->choose(belief).action;
    const std::vector<double> bounds =
        subject.bound ? subject.bound->action_values(belief) : std::vector<double>();
    TextTable table{{"Action", "Lower", "Upper", ""}, {}};
    if (!subject.bound) table.headers = {"Action", "Value by the policy's vectors", ""};
    for (Index action = 0; action < model.action_count(); ++action) {
        std::vector<std::string> row{
            model.actions()[action],
            policy_text(model,
                        policy_action_value(model, *subject.objective, *subject.policy, belief, action))};
        if (subject.bound)
            row.insert(is_cost ? row.begin() + 1 : row.end(), bound_text(model, bounds[action]));
        row.emplace_back(action == chosen ? "the policy's choice" : "");
        table.add_row(row);
        table.rows.back().front().is_best = action == chosen;
    }
    return {table, chosen};
}

}  // namespace

StepPage::StepPage() {
    observation_->setObjectName("observation");
    observation_->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    observation_->setMinimumContentsLength(16);
    summary_->setObjectName("episode_summary");
    const auto retrace = [this](void (Episode::*move)()) {
        return [this, move] {
            ((*episode_).*move)();
            show_step();
        };
    };
    back_ = button("Back", this, retrace(&Episode::go_back));
    QWidget* controls =
        row_of({button(
                    "Follow the policy", this, [this] { take(true); }, "Takes the policy's action."),
                button(
                    "Take selected action", this, [this] { take(false); },
                    "Takes the action that is selected in the table."),
                caption("and observe"), observation_, nullptr, back_,
                button("Restart", this, retrace(&Episode::restart))});
    for (TableView* table : {actions_, history_}) table->horizontalHeader()->setStretchLastSection(true);
    QSplitter* body =
        split(Qt::Horizontal, {{split(Qt::Vertical, {{actions_, 1}, {history_, 1}}), 62}, {belief_, 38}});
    column_in(this, {controls, body, summary_}, body, 0);
    connect(actions_->selectionModel(), &QItemSelectionModel::selectionChanged, this,
            &StepPage::list_observations);
    connect(actions_, &QTableView::doubleClicked, this, [this] { take(false); });
}

void StepPage::refresh() {
    if (!subject_.policy) return;
    if (subject_.model != episode_subject_.model || subject_.objective != episode_subject_.objective)
        episode_.emplace(subject_.model, *subject_.objective, 1);
    episode_subject_ = subject_;
    show_step();
}

void StepPage::show_step() {
    policy_action_.reset();
    belief_->set_belief(episode_subject_.model, episode_->belief());
    back_->setEnabled(!episode_->steps().empty());
    show_history();
    job_.start([subject = episode_subject_,
                belief = episode_->belief()](const JobContext&) { return action_table(subject, belief); },
               [this](const std::pair<TextTable, Index>& result) {
                   policy_action_ = result.second;
                   actions_->set_content(TableContent::of(result.first));
                   actions_->selectRow(static_cast<int>(result.second));
               });
}

void StepPage::show_history() {
    const Pomdp& model = *episode_subject_.model;
    const QString noun = qs(noun_of(model.values()));
    TextTable table{{"Step", "Action", "Observation", "Its chance", "Expected " + noun.toStdString()}, {}};
    for (const Episode::Step& step : episode_->steps()) {
        table.add_row({std::to_string(table.rows.size() + 1), model.actions()[step.action],
                       model.observations()[step.observation], rounded_text(step.probability, 3),
                       rounded_text(model.in_file_terms(step.reward), 4)});
    }
    history_->set_content(TableContent::of(table));
    history_->scrollToBottom();
    summary_->setText(table.rows.empty()
                          ? "At the start. Lower and Upper bound the value of taking each action here, and "
                            "acting optimally afterwards."
                          : "After " + qs(counted(table.rows.size(), "step")) + ", the expected discounted " +
                                noun + " so far is " +
                                qs(rounded_text(model.in_file_terms(episode_->discounted_reward()), 5)) +
                                '.');
}

void StepPage::list_observations() {
    observation_->clear();
    observation_->addItem("a random observation");
    const QModelIndexList selected = actions_->selectionModel()->selectedRows();
    if (selected.isEmpty() || !policy_action_) return;
    const SparseVector chances = episode_->chances(static_cast<Index>(selected.front().row()));
    for (std::size_t i = 0; i < std::min<std::size_t>(chances.size(), 2000); ++i) {
        observation_->addItem(qs(episode_subject_.model->observations()[chances.indices[i]] + " (" +
                                 rounded_text(chances.values[i], 3) + ')'),
                              chances.indices[i]);
    }
}

void StepPage::take(bool follows_policy) {
    const QModelIndexList selected = actions_->selectionModel()->selectedRows();
    if (!policy_action_ || (!follows_policy && selected.isEmpty())) return;
    const QVariant wanted = observation_->currentData();
    episode_->take(follows_policy ? *policy_action_ : static_cast<Index>(selected.front().row()),
                   wanted.isValid() ? std::optional(wanted.toUInt()) : std::nullopt);
    show_step();
}

}  // namespace boundscope::ui
