#pragma once

#include "ui/charts/graph_view.hpp"
#include "ui/model/draft_page.hpp"

namespace boundscope::ui {

class StateGraphPage : public DraftPage {
public:
    explicit StateGraphPage(ModelDocument& document);

private:
    void show_parts(const std::shared_ptr<const PomdpParts>& whole) override;

    QComboBox* action_ = new QComboBox;
    QLabel* hint_ = faint_label();
    GraphView* graph_ = new GraphView("state-graph");
};

}  // namespace boundscope::ui
