#pragma once

#include <QComboBox>

#include "core/inspect/episode.hpp"
#include "ui/charts/belief_figures.hpp"
#include "ui/common/table_view.hpp"
#include "ui/jobs/job.hpp"
#include "ui/policy/policy_subject.hpp"

namespace boundscope::ui {

/// Steps through an episode, by the policy or by hand, and back.
class StepPage : public PolicyPage {
public:
    StepPage();

private:
    void refresh() override;
    void show_step();
    void show_history();
    QString progress_in_words() const;
    void list_observations();
    void take(bool follows_policy);

    std::optional<Episode> episode_;
    PolicySubject episode_subject_;
    /// Unknown while the worker looks at a new belief.
    std::optional<Index> policy_action_;
    QComboBox* observation_ = new QComboBox;
    QWidget* moves_ = nullptr;
    QPushButton* back_ = nullptr;
    QLabel* summary_ = plain_label();
    TableView* actions_ = new TableView("actions");
    HintStack* actions_stack_ = new HintStack(actions_);
    TableView* history_ = new TableView("episode");
    BeliefPanel* belief_ = new BeliefPanel("episode-belief");
    Job job_;
};

}  // namespace boundscope::ui
