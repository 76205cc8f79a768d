#include "ui/policy/step_page.hpp"

#include <QHeaderView>

#include "core/formats/text/words.hpp"
#include "core/policy/choice.hpp"
#include "core/run/value_text.hpp"
#include "core/support/numbers.hpp"
#include "ui/common/text.hpp"
#include "ui/runs/objectives.hpp"

namespace boundscope::ui {
namespace {

/// Actions that tie are never told apart, so solving from a belief needs an end.
constexpr double seconds_from_here = 60.0;

}  // namespace

StepPage::StepPage(Findings& findings) : findings_(findings) {
    summary_->setObjectName("episode_summary");
    headline_->setObjectName("advice");
    explanation_->setObjectName("advice_reason");
    explanation_->setTextInteractionFlags(Qt::TextSelectableByMouse);
    problem_->setObjectName("query_problem");
    set_alarmed(problem_, true);
    problem_->hide();
    steps_->setMaximumWidth(60);
    steps_row_ = row_of({caption("Steps to go"), steps_});
    solve_ = button(
        "Solve from here", this, [this] { solve_from_here(); },
        "Runs the solver from this belief, for up to a minute, until one action is proven best.");
    solve_->setObjectName("solve_from_here");
    solve_->setMinimumWidth(solve_->sizeHint().width());
    actions_->horizontalHeader()->setStretchLastSection(true);
    history_->fill_width();
    // An answer that is slow in coming must not leave the last one standing beside the new belief.
    slow_answer_.setSingleShot(true);
    slow_answer_.setInterval(150);
    connect(&slow_answer_, &QTimer::timeout, this, [this] {
        if (verdict_) return;
        headline_->clear();
        explanation_->clear();
        actions_stack_->set_hint(job_.is_running() ? "Looking at this belief…" : "There is no answer.");
    });
    QSplitter* body = split(Qt::Horizontal,
                            {{split(Qt::Vertical, {{actions_stack_, 1}, {history_, 1}}), 62}, {belief_, 38}});
    column_in(this,
              {row_of({query_, steps_row_}), problem_, row_of({headline_, explanation_, solve_}), body,
               build_controls(), summary_},
              body, 0);

    for (QLineEdit* field : std::initializer_list<QLineEdit*>{query_, steps_})
        connect(field, &QLineEdit::returnPressed, this, &StepPage::ask);
    connect(query_, &QLineEdit::textEdited, this, [this](const QString& text) {
        if (text.isEmpty()) show_problem({});
    });
    connect(actions_->selectionModel(), &QItemSelectionModel::selectionChanged, this,
            &StepPage::list_observations);
    connect(actions_, &QTableView::doubleClicked, this, [this] { take(selected_action()); });
    connect(&findings, &Findings::selection_changed, this, [this] {
        has_new_selection_ = true;
        invalidate();
    });
    connect(&solver_, &Job::running_changed, this,
            [this] { solve_->setText(solver_.is_running() ? "Stop solving" : "Solve from here"); });
    for (Job* job : {&job_, &solver_}) connect(job, &Job::failed, this, &StepPage::show_problem);
}

QWidget* StepPage::build_controls() {
    observation_->setObjectName("observation");
    observation_->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    observation_->setMinimumContentsLength(16);
    follow_ = button(
        "Follow the policy", this, [this] { take(verdict_ ? verdict_->advice.action : std::nullopt); },
        "Takes the policy's action.");
    QPushButton* take_selected = button(
        "Take selected action", this, [this] { take(selected_action()); },
        "Takes the action that is selected in the table.");
    moves_ = row_of({follow_, take_selected, caption("and observe"), observation_});
    back_ = button("Back", this, [this] {
        episode_->go_back();
        show_move();
    });
    QPushButton* restart = button("Restart", this, [this] {
        episode_->restart();
        origin_text_.clear();
        steps_->clear();
        show_move();
    });
    return row_of({moves_, nullptr, back_, restart});
}

void StepPage::subject_changed() {
    if (subject_.is_about(episode_subject_)) return;
    solver_.cancel();
    job_.cancel();
    verdict_.reset();
}

void StepPage::refresh() {
    if (!subject_.policy) return;
    const bool is_new = !subject_.is_about(episode_subject_);
    episode_subject_ = subject_;
    if (is_new) {
        episode_.emplace(subject_.model, *subject_.objective, 1);
        solved_.clear();
        origin_text_.clear();
        query_->show_example(*subject_.model);
        steps_row_->setVisible(subject_.objective->is_finite());
    }
    if (std::exchange(has_new_selection_, false)) {
        query_->show_question("selected", {}, *subject_.model);
        steps_->set_number(findings_.steps() < subject_.objective->steps_at_start()
                               ? std::optional<double>(findings_.steps())
                               : std::nullopt);
        return ask();
    }
    if (!is_new) return show_step();
    // After an edit the same question is worth asking again. In another model it may mean nothing.
    const bool is_unasked = query_->isModified();
    ask();
    if (problem_->isHidden()) return;
    show_problem({});
    query_->setModified(is_unasked);
    show_move();
}

void StepPage::show_problem(const QString& problem) {
    problem_->setText(problem);
    problem_->setVisible(!problem.isEmpty());
}

void StepPage::ask() {
    if (!episode_) return;
    const Pomdp& model = *episode_subject_.model;
    const Objective& objective = *episode_subject_.objective;
    if (objective.is_finite() && !steps_->problem().isEmpty()) return show_problem(steps_->problem());
    try {
        Question asked = query_->question(model, findings_.selection().belief);
        if (objective.is_finite() && steps_->number()) asked.steps = static_cast<Index>(*steps_->number());
        if (!asked.belief && asked.history.empty()) asked.belief = model.start().front().belief;
        episode_->restart_at(beliefs_along(model, objective, asked).front(),
                             asked.steps.value_or(objective.steps_at_start()));
        for (const auto [action, observation] : asked.history) episode_->take(action, observation);
    } catch (const std::invalid_argument& problem) {
        return show_problem(qs(problem.what()));
    }
    origin_text_ = query_->origin_text(model);
    query_->setModified(false);
    show_problem({});
    show_step();
}

Question StepPage::question() const {
    Question question{episode_->origin()};
    for (const Episode::Step& step : episode_->steps())
        question.history.push_back({step.action, step.observation});
    question.steps = episode_->steps_to_go() + static_cast<Index>(question.history.size());
    return question;
}

void StepPage::show_move() {
    if (!query_->isModified() || query_->text().isEmpty()) {
        query_->show_question(origin_text_, question().history, *episode_subject_.model);
        show_problem({});
    }
    show_step();
}

void StepPage::show_step() {
    const bool has_moved = !verdict_ || verdict_->advice.belief != episode_->belief() ||
                           verdict_->advice.steps != episode_->steps_to_go();
    if (has_moved) solver_.cancel();
    verdict_.reset();
    slow_answer_.start();
    belief_->set_belief(episode_subject_.model, episode_->belief());
    back_->setEnabled(!episode_->steps().empty());
    show_history();
    for (QWidget* widget : std::initializer_list<QWidget*>{moves_, solve_})
        widget->setEnabled(!episode_->has_ended());
    job_.start([subject = episode_subject_, asked = question()](
                   const JobContext& context) { return Verdict::of(subject, asked, context.stop()); },
               [this](Verdict verdict) {
                   verdict_ = std::move(verdict);
                   actions_->clearSelection();
                   show_verdict();
               });
}

void StepPage::show_verdict() {
    const Pomdp& model = *episode_subject_.model;
    const Advice& advice = verdict_->advice;
    const std::optional<Index> selected = selected_action();
    for (const Solved& solved : solved_) {
        if (solved.belief != advice.belief || solved.steps != advice.steps) continue;
        verdict_->intervals.tighten(solved.intervals);
        verdict_->claims.clear();
    }
    headline_->setText(fontMetrics().elidedText(verdict_->headline(model), Qt::ElideMiddle, 260));
    explanation_->setText(verdict_->explanation(episode_subject_));
    follow_->setEnabled(advice.action.has_value());
    actions_stack_->set_hint(advice.has_ended ? qs(advice.remark) + " Go back, or restart it." : "");
    if (advice.has_ended) return list_observations();
    actions_->set_content(TableContent::of(verdict_->table(model)));
    const std::vector<ActionInterval>& rows = verdict_->intervals.rows;
    const Index wanted = selected.value_or(advice.action.value_or(rows.front().action));
    actions_->selectRow(
        static_cast<int>(std::ranges::find(rows, wanted, &ActionInterval::action) - rows.begin()));
}

void StepPage::solve_from_here() {
    if (solver_.is_running()) return solver_.request_stop();
    if (!verdict_) return;
    const Solved here{verdict_->advice.belief, verdict_->advice.steps, verdict_->intervals};
    solver_.start([this, subject = episode_subject_, here](const JobContext& context) {
        solve_from(subject.model, *subject.objective, here.belief, here.steps, here.intervals, context.stop(),
                   seconds_from_here, [&](const ActionIntervals& intervals) {
                       context.post([this, solved = Solved{here.belief, here.steps, intervals}] {
                           note_solved(solved);
                       });
                   });
    });
}

void StepPage::note_solved(const Solved& solved) {
    std::erase_if(
        solved_, [&](const Solved& old) { return old.belief == solved.belief && old.steps == solved.steps; });
    solved_.push_back(solved);
    if (verdict_) show_verdict();
}

void StepPage::show_history() {
    const Pomdp& model = *episode_subject_.model;
    const bool has_rewards = !episode_subject_.objective->is_probability();
    TextTable table{{"Step", "Action", "Observation", "Its chance"}, {}};
    if (has_rewards) table.headers.push_back("Expected " + std::string(noun_of(model.values())));
    for (const Episode::Step& step : episode_->steps()) {
        table.add_row({std::to_string(table.rows.size() + 1), model.actions()[step.action],
                       model.observations()[step.observation], rounded_text(step.probability, 3)});
        if (has_rewards) table.rows.back().push_back({rounded_text(model.in_file_terms(step.reward), 4)});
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
        const bool is_start = origin_text_.isEmpty() || origin_text_ == "start";
        return "At " +
               (is_start                     ? "the start"
                : origin_text_ == "selected" ? "the selection, " + findings_.selection().name
                                             : "the typed belief") +
               to_go +
               ". Lower and Upper bound the value of taking each action here, and acting optimally "
               "afterwards.";
    }
    const QString after = "After " + qs(counted(episode_->steps().size(), "step")) + to_go + ", ";
    if (objective.is_probability())
        return after + (episode_->has_ended()
                            ? "the episode has " + qs(ending_text(objective, episode_->belief())) + '.'
                            : "the episode goes on.");
    const auto number = [&model](double reward) { return qs(rounded_text(model.in_file_terms(reward), 5)); };
    const QString text = after + "the " + axis_title(model.values(), objective).toLower() +
                         (episode_->has_ended() ? " is " : " so far is ") +
                         number(episode_->discounted_reward());
    if (!episode_->has_ended() || objective.terminal_values().empty()) return text + '.';
    return text + ". That counts an expected terminal value of " + number(episode_->terminal_value()) +
           (objective.discount() < 1.0 ? ", discounted." : ".");
}

std::optional<Index> StepPage::selected_action() const {
    const QModelIndexList selected = actions_->selectionModel()->selectedRows();
    const auto row = static_cast<std::size_t>(selected.value(0).row());
    if (!verdict_ || row >= verdict_->intervals.rows.size()) return std::nullopt;
    return verdict_->intervals.rows[row].action;
}

void StepPage::list_observations() {
    observation_->clear();
    observation_->addItem("a random observation");
    const std::optional<Index> action = selected_action();
    if (!action) return;
    const SparseVector chances = episode_->chances(*action);
    for (std::size_t i = 0; i < std::min<std::size_t>(chances.size(), 2000); ++i) {
        observation_->addItem(qs(episode_subject_.model->observations()[chances.indices[i]] + " (" +
                                 rounded_text(chances.values[i], 3) + ')'),
                              chances.indices[i]);
    }
}

void StepPage::take(std::optional<Index> action) {
    if (!action) return;
    const QVariant wanted = observation_->currentData();
    episode_->take(*action, wanted.isValid() ? std::optional(wanted.toUInt()) : std::nullopt);
    show_move();
}

}  // namespace boundscope::ui
