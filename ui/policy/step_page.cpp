#include "ui/policy/step_page.hpp"

#include <QHeaderView>

#include "core/formats/text/words.hpp"
#include "core/inspect/sections.hpp"
#include "core/run/value_text.hpp"
#include "core/support/numbers.hpp"
#include "ui/common/text.hpp"
#include "ui/convergence/convergence_chart.hpp"

namespace boundscope::ui {
namespace {

std::pair<TextTable, Index> action_table(const PolicySubject& subject, const Belief& belief, Index steps) {
    const Pomdp& model = *subject.model;
    const bool is_cost = model.values() == ValueKind::Cost;
    const Index chosen = subject.policy->at_steps(steps).choose(belief).action;
    const bool needs_layer = subject.bound && steps != subject.objective->steps_at_start();
    const BoundPtr bound = needs_layer ? subject.bound->at_steps(steps) : subject.bound;
    const std::vector<double> bounds = bound ? bound->action_values(belief) : std::vector<double>();
    TextTable table{{"Action", "Lower", "Upper", ""}, {}};
    if (!subject.bound) table.headers = {"Action", "Value by the policy's vectors", ""};
    for (Index action = 0; action < model.action_count(); ++action) {
        std::vector<std::string> row{
            model.actions()[action],
            policy_text(model, policy_action_value(model, *subject.objective, *subject.policy, belief, action,
                                                   steps))};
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
    moves_ = row_of({button(
                         "Follow the policy", this, [this] { take(true); }, "Takes the policy's action."),
                     button(
                         "Take selected action", this, [this] { take(false); },
                         "Takes the action that is selected in the table."),
                     caption("and observe"), observation_});
    QWidget* controls = row_of({moves_, nullptr, back_, button("Restart", this, retrace(&Episode::restart))});
    for (TableView* table : {actions_, history_}) table->horizontalHeader()->setStretchLastSection(true);
    QSplitter* body = split(Qt::Horizontal,
                            {{split(Qt::Vertical, {{actions_stack_, 1}, {history_, 1}}), 62}, {belief_, 38}});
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
    moves_->setEnabled(!episode_->has_ended());
    actions_stack_->set_hint(
        episode_->has_ended() ? "The episode has reached its horizon. Go back, or restart it." : "");
    if (episode_->has_ended()) return job_.cancel();
    job_.start([subject = episode_subject_, steps = episode_->steps_to_go(), belief = episode_->belief()](
                   const JobContext&) { return action_table(subject, belief, steps); },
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
    summary_->setText(progress_in_words());
}

QString StepPage::progress_in_words() const {
    const Pomdp& model = *episode_subject_.model;
    const Objective& objective = *episode_subject_.objective;
    const QString to_go = episode_->steps_to_go() > 0
                              ? ", with " + qs(counted(episode_->steps_to_go(), "step")) + " to go"
                              : "";
    if (episode_->steps().empty()) {
        return "At the start" + to_go +
               ". Lower and Upper bound the value of taking each action here, and acting optimally "
               "afterwards.";
    }
    const auto figure = [&model](double reward) { return qs(rounded_text(model.in_file_terms(reward), 5)); };
    const QString text = "After " + qs(counted(episode_->steps().size(), "step")) + to_go + ", the " +
                         value_title(model.values(), objective.discount()).toLower() +
                         (episode_->has_ended() ? " is " : " so far is ") +
                         figure(episode_->discounted_reward());
    if (!episode_->has_ended() || objective.terminal_values().empty()) return text + '.';
    return text + ". That counts an expected terminal value of " + figure(episode_->terminal_value()) +
           (objective.discount() < 1.0 ? ", discounted." : ".");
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
