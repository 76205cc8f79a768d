#pragma once

#include <QComboBox>

#include "core/controllers/search.hpp"
#include "ui/charts/chart_view.hpp"
#include "ui/charts/graph_view.hpp"
#include "ui/common/number_edit.hpp"
#include "ui/common/table_view.hpp"
#include "ui/policy/policy_subject.hpp"

namespace boundscope::ui {

/// Small controllers of the policy: their certified values against their sizes, and the chosen one.
class ControllersPage : public PolicyPage {
public:
    using Handler = std::function<void(const PolicyPtr& controller)>;

    ControllersPage(const Handler& use, const Handler& save);

private:
    void refresh() override;
    void subject_changed() override;
    void search();
    void take_ladder(const ControllerLadder& ladder);
    /// The best of at most the picked size, and until one is picked the best that is easy to read. Null
    /// before there is one.
    const ValuedController* chosen() const;
    void show_chart();
    void show_choice();
    void show_status();

    /// What the ladder is for.
    PolicySubject searched_;
    ControllerLadder ladder_;
    std::optional<std::size_t> picked_size_;
    PolicyPtr shown_;
    std::uint64_t searches_ = 0;

    NumberEdit* nodes_ = new NumberEdit("controller_nodes", count_rule("The number of nodes", 1, 200));
    NumberEdit* seconds_ = new NumberEdit("controller_seconds", positive_rule("The time"));
    QPushButton* find_ = nullptr;
    QComboBox* sizes_ = new QComboBox;
    QWidget* uses_ = nullptr;
    ChartView* chart_ = new ChartView("controllers");
    GraphView* graph_ = new GraphView("controller-graph");
    TableView* table_ = new TableView("controller");
    HintStack* stack_ = nullptr;
    QLabel* status_ = plain_label();
    Job job_;
};

}  // namespace boundscope::ui
