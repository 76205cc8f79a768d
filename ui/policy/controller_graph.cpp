#include "ui/policy/controller_graph.hpp"

#include "core/formats/dot.hpp"
#include "core/formats/policy/controller_text.hpp"

namespace boundscope::ui {

void show_controller(GraphView& view, const ModelPtr& model, const PolicyPtr& controller) {
    // Beyond this nobody can follow the edges, and Graphviz takes minutes.
    constexpr std::size_t most_edges = 300;
    view.show_graph([model, controller](const std::stop_token&) {
        const std::size_t edges = edge_count(*controller);
        if (edges > most_edges)
            throw std::runtime_error("Its " + std::to_string(edges) +
                                     " edges are too many to draw. Choose a smaller controller.");
        return GraphView::Source{controller_dot(*controller, *model), controller_table(*controller, *model)};
    });
}

}  // namespace boundscope::ui
