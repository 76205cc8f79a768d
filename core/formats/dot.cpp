#include "core/formats/dot.hpp"

#include <fmt/format.h>

#include <map>

#include "core/formats/belief_text.hpp"
#include "core/formats/policy/controller_text.hpp"
#include "core/formats/text/escape.hpp"

namespace boundscope {
namespace {

/// Parallel edges become one, with a line of its label for each.
class EdgeLabels {
public:
    void add(Index from, Index to, std::string line) { lines_[{from, to}].push_back(std::move(line)); }

    std::string dot() const {
        constexpr std::size_t most_lines = 4;
        std::string text;
        for (const auto& [ends, lines] : lines_) {
            std::string label = lines[0];
            for (std::size_t i = 1; i < std::min(lines.size(), most_lines); ++i) label += '\n' + lines[i];
            if (lines.size() > most_lines) label += fmt::format("\nand {} more", lines.size() - most_lines);
            text += fmt::format("  n{} -> n{} [label={}];\n", ends.first, ends.second, dot_quoted(label));
        }
        return text;
    }

private:
    std::map<std::pair<Index, Index>, std::vector<std::string>> lines_;
};

std::string dot_node(Index number, const std::string& label, bool is_start, bool is_cut) {
    return fmt::format("  n{} [label={}{}{}];\n", number, dot_quoted(label),
                       is_start ? ", peripheries=2" : "", is_cut ? ", style=\"rounded,dashed\"" : "");
}

std::string dot_graph(std::string_view name, const std::string& nodes, const EdgeLabels& edges) {
    return fmt::format(
        "digraph {} {{\n  rankdir=LR;\n  node [shape=box, style=rounded, fontname=\"DejaVu Sans\", "
        "fontsize=11];\n"
        "  edge [fontname=\"DejaVu Sans\", fontsize=10];\n{}{}}}\n",
        name, nodes, edges.dot());
}

}  // namespace

std::string policy_dot(const PolicyGraph& graph, const Pomdp& model) {
    std::string nodes;
    for (Index i = 0; i < graph.nodes.size(); ++i) {
        const PolicyGraph::Node& node = graph.nodes[i];
        const std::string label = model.actions()[node.action] + '\n' +
                                  summarise_belief(node.belief, model.states(), 2, "\n") +
                                  (node.steps > 0 ? fmt::format("\n{} to go", node.steps) : "");
        const std::string titled = model.actions().has_labels() ? label : "action " + label;
        nodes += dot_node(i, node.ending.empty() ? titled : node.ending, node.depth == 0, node.is_cut);
    }
    EdgeLabels edges;
    for (const PolicyGraph::Edge& edge : graph.edges) {
        edges.add(edge.from, edge.to,
                  fmt::format("{} ({:.2g})", model.observations()[edge.observation], edge.probability));
    }
    return dot_graph("policy", nodes, edges);
}

std::string controller_dot(const Policy& controller, const Pomdp& model) {
    constexpr std::size_t most_letters = 22;
    const std::vector<NodeAction> actions = node_actions(model, controller);
    std::string nodes;
    EdgeLabels edges;
    for (Index node = 0; node < actions.size(); ++node) {
        nodes += dot_node(node, fmt::format("{}: {}", node, action_text(actions[node], model)),
                          is_start_node(controller, node), false);
        const std::vector<MergedLink> links = merged_links(controller, node);
        const std::vector<std::string> labels = link_labels(links, model, most_letters);
        for (std::size_t i = 0; i < links.size(); ++i) edges.add(node, links[i].node, labels[i]);
    }
    return dot_graph("controller", "  rankdir=TB;\n  nodesep=0.15;\n  ranksep=0.25;\n" + nodes, edges);
}

std::string transitions_dot(const PomdpParts& parts, std::optional<Index> action) {
    std::string nodes;
    EdgeLabels edges;
    for (Index state = 0; state < parts.states.size(); ++state) {
        bool is_start = false;
        for (const StartBelief& start : parts.start)
            is_start = is_start || start.belief.view().at(state) > 0.0;
        nodes += dot_node(state, parts.states[state], is_start, false);
        for (Index shown = action.value_or(0); shown <= action.value_or(parts.actions.size() - 1); ++shown) {
            const SparseView row = parts.transitions[std::size_t{shown} * parts.states.size() + state];
            for (std::size_t i = 0; i < row.size(); ++i) {
                edges.add(state, row.indices[i],
                          action ? fmt::format("{:.3g}", row.values[i])
                                 : fmt::format("{} ({:.3g})", parts.actions[shown], row.values[i]));
            }
        }
    }
    return dot_graph("states", nodes, edges);
}

}  // namespace boundscope
