#pragma once

#include <QComboBox>
#include <QTimer>

#include "core/inspect/episode.hpp"
#include "ui/charts/belief_figures.hpp"
#include "ui/common/number_edit.hpp"
#include "ui/common/table_view.hpp"
#include "ui/jobs/job.hpp"
#include "ui/policy/query_field.hpp"
#include "ui/policy/verdict.hpp"
#include "ui/runs/findings.hpp"

namespace boundscope::ui {

/// What to do at a belief that is typed, picked in another view, or reached by stepping through an episode.
class StepPage : public PolicyPage {
public:
    explicit StepPage(Findings& findings);

private:
    /// What "Solve from here" has found.
    struct Solved {
        Belief belief;
        Index steps = 0;
        ActionIntervals intervals;
    };

    QWidget* build_controls();
    void refresh() override;
    void subject_changed() override;
    /// Turns the episode into what is typed, or says why not.
    void ask();
    void show_problem(const QString& problem);
    Question question() const;
    /// After a move: the field follows, unless it holds text that has not been asked yet.
    void show_move();
    void show_step();
    void show_verdict();
    void show_history();
    QString progress_in_words() const;
    std::optional<Index> selected_action() const;
    void list_observations();
    void take(std::optional<Index> action);
    void solve_from_here();
    void note_solved(const Solved& solved);

    Findings& findings_;
    std::optional<Episode> episode_;
    PolicySubject episode_subject_;
    QString origin_text_;
    bool has_new_selection_ = false;
    /// Nothing while the worker looks at a new belief.
    std::optional<Verdict> verdict_;
    std::vector<Solved> solved_;

    QueryField* query_ = new QueryField;
    NumberEdit* steps_ =
        new NumberEdit("query_steps", count_rule("The steps to go", 1, Objective::most_steps), "all");
    QWidget* steps_row_ = nullptr;
    QPushButton* solve_ = nullptr;
    QLabel* problem_ = plain_label();
    QLabel* headline_ = heading({});
    QLabel* explanation_ = plain_label();
    QComboBox* observation_ = new QComboBox;
    QWidget* moves_ = nullptr;
    QPushButton* follow_ = nullptr;
    QPushButton* back_ = nullptr;
    QLabel* summary_ = faint_label();
    TableView* actions_ = new TableView("actions");
    HintStack* actions_stack_ = new HintStack(actions_);
    TableView* history_ = new TableView("episode");
    BeliefPanel* belief_ = new BeliefPanel("episode-belief");
    QTimer slow_answer_;
    Job job_;
    Job solver_;
};

}  // namespace boundscope::ui
