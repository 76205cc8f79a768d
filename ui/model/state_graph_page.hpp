#pragma once

#include "ui/charts/graph_view.hpp"
#include "ui/model/draft_page.hpp"

namespace boundscope::ui {

class StateGraphPage : public DraftPage {
public:
    explicit StateGraphPage(ModelDocument& document);

private:
    void show_parts(const std::shared_ptr<const PomdpParts>& parts) override;

    QComboBox* action_ = new QComboBox;
    GraphView* graph_ = new GraphView("state-graph");
};

}  // namespace boundscope::ui
