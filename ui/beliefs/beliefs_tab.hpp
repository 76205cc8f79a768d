#pragma once

#include "ui/charts/belief_figures.hpp"
#include "ui/common/table_view.hpp"
#include "ui/common/widgets.hpp"
#include "ui/runs/belief_edit.hpp"
#include "ui/runs/finding_choice.hpp"

namespace boundscope::ui {

class BeliefsTab : public LazyView {
public:
    explicit BeliefsTab(Findings& findings);

private:
    void refresh() override;
    void show_table(TableContent content, RunResultPtr points, std::shared_ptr<const Survey> survey);
    void show_selection();
    void select_row(const QModelIndex& index);
    void select_typed();

    Findings& findings_;
    /// What the table lists: one of the two.
    RunResultPtr listed_points_;
    std::shared_ptr<const Survey> listed_survey_;
    bool is_showing_selection_ = false;
    FindingChoice* source_ = new FindingChoice;
    QLineEdit* filter_ = new QLineEdit;
    BeliefEdit* typed_;
    QLabel* problem_ = plain_label();
    QLabel* count_ = caption({});
    TableView* table_ = new TableView("beliefs");
    HintStack* stack_ = new HintStack(table_);
    BeliefPanel* panel_ = new BeliefPanel("belief");
    Job job_;
};

}  // namespace boundscope::ui
