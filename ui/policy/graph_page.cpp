#include "ui/policy/graph_page.hpp"

#include "core/formats/dot.hpp"
#include "core/support/numbers.hpp"
#include "ui/policy/controller_graph.hpp"

namespace boundscope::ui {

GraphPage::GraphPage() {
    depth_->set_number(4);
    probability_->set_number(0.1);
    nodes_->set_number(25);
    for (NumberEdit* edit : {depth_, probability_, nodes_}) {
        edit->setMaximumWidth(70);
        connect(edit, &QLineEdit::editingFinished, this, &LazyView::invalidate);
    }
    QWidget* controls = row_of({caption("Depth up to"), depth_, caption("Probability from"), probability_,
                                caption("Nodes up to"), nodes_, nullptr, as_beliefs_});
    connect(as_beliefs_, &QCheckBox::toggled, this, &LazyView::invalidate);
    column_in(this, {controls, graph_, key_}, graph_, 0);
}

void GraphPage::refresh() {
    for (const NumberEdit* edit : {depth_, probability_, nodes_}) {
        if (!edit->number()) return graph_->show_message(edit->problem());
    }
    if (!subject_.policy) return;
    const bool fits = subject_.policy->is_controller() &&
                      static_cast<double>(subject_.policy->vector_count()) <= *nodes_->number();
    const bool is_whole = fits && !as_beliefs_->isChecked();
    as_beliefs_->setVisible(fits);
    for (NumberEdit* edit : {depth_, probability_}) edit->setEnabled(!is_whole);
    key_->setText(is_whole ? "Each box is a node and its action. Double: the start. The wheel zooms."
                           : "Each box is a belief and its action. Double: the start. Dashed: cut short by "
                             "the limits. The wheel zooms.");
    if (is_whole) return show_controller(*graph_, subject_.model, subject_.policy);
    const GraphLimits limits{static_cast<std::size_t>(*depth_->number()), *probability_->number(),
                             static_cast<std::size_t>(*nodes_->number())};
    graph_->show_graph([subject = subject_, limits](const std::stop_token& stop) {
        const Pomdp& model = *subject.model;
        const PolicyGraph graph = trace_policy(model, *subject.objective, *subject.policy, limits, stop);
        TextTable edges{{"node", "action", "observation", "probability", "next node"}, {}};
        if (subject.objective->is_finite()) edges.headers.emplace_back("steps to go");
        for (const PolicyGraph::Edge& edge : graph.edges) {
            std::vector<std::string> row{std::to_string(edge.from),
                                         model.actions()[graph.nodes[edge.from].action],
                                         model.observations()[edge.observation], exact_text(edge.probability),
                                         std::to_string(edge.to)};
            if (subject.objective->is_finite()) row.push_back(std::to_string(graph.nodes[edge.from].steps));
            edges.add_row(row);
        }
        return GraphView::Source{policy_dot(graph, model), edges};
    });
}

}  // namespace boundscope::ui
