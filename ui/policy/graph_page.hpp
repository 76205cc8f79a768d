#pragma once

#include <QCheckBox>

#include "ui/charts/graph_view.hpp"
#include "ui/common/number_edit.hpp"
#include "ui/policy/policy_subject.hpp"

namespace boundscope::ui {

class GraphPage : public PolicyPage {
public:
    GraphPage();

private:
    void refresh() override;

    NumberEdit* depth_ = new NumberEdit("graph_depth", count_rule("The depth", 0, 1000));
    NumberEdit* probability_ =
        new NumberEdit("graph_probability", {"The probability must be from 0 to 1.", 0.0, 1.0});
    NumberEdit* nodes_ = new NumberEdit("graph_nodes", count_rule("The number of nodes", 1, 300));
    QCheckBox* as_beliefs_ = new QCheckBox("Beliefs, in place of the controller");
    QLabel* key_ = faint_label();
    GraphView* graph_ = new GraphView("policy-graph");
};

}  // namespace boundscope::ui
