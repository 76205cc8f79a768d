#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "core/formats/limits.hpp"
#include "core/formats/pomdpx/parameter.hpp"
#include "core/formats/text/words.hpp"

namespace boundscope::pomdpx {
namespace {

struct DiagramNode {
    enum class Kind : std::uint8_t { Branch, Terminal, Deterministic, Persistent, Uniform };
    Kind kind = Kind::Terminal;
    Index slot = 0;
    /// The slot's place among the outputs; no_index for a parent.
    Index output = no_index;
    Index value = 0;
    double number = 0.0;
    /// From a value to the node that follows. A value without an edge gives 0.
    std::map<Index, Index> edges;
    /// The longest path from here, which bounds the recursion.
    std::size_t height = 0;
    std::size_t offset = 0;
};

class DiagramParameter final : public Parameter {
public:
    DiagramParameter(XmlDocument& xml, const Variables& variables, Signature signature,
                     pugi::xml_node parameter)
        : xml_(xml), context_(xml.context()), variables_(variables), signature_(std::move(signature)) {
        for (const pugi::xml_node node : xml.children(parameter, {"DAG", "SubDAGTemplate"})) {
            if (std::string_view(node.name()) == "DAG") continue;
            if (!templates_.emplace(xml.attribute(node, "id"), Template{node}).second) {
                context_.error(XmlDocument::offset_of(node), "two templates have this id");
            }
        }
        root_ = read_inside(xml.only_child(parameter, "DAG"), 0);
    }

    std::size_t row(const Assignment& assignment, SparseVector& out) override {
        assigned_.clear();
        outputs_.assign(signature_.outputs.slots.size(), no_index);
        last_offset_ = nodes_[root_].offset;
        walk(nodes_[root_], assignment);
        collect_row(assigned_, out);
        return last_offset_;
    }

private:
    using Kind = DiagramNode::Kind;
    struct Template {
        pugi::xml_node element;
        Index node = no_index;
    };

    Index read_inside(pugi::xml_node parent, std::size_t depth) {
        const std::vector<pugi::xml_node> inside = xml_.children(parent, {"Node", "SubDAG", "Terminal"});
        if (inside.size() != 1) {
            context_.fatal(XmlDocument::offset_of(parent),
                           fmt::format("<{}> needs one <Node>, <SubDAG> or <Terminal>", parent.name()));
        }
        const pugi::xml_node element = inside[0];
        const std::string_view name = element.name();
        DiagramNode node;
        node.offset = XmlDocument::offset_of(element);
        require_shallow(depth, node.offset);
        if (name == "Node") {
            read_branch(element, depth, node);
        } else if (name == "Terminal") {
            const std::vector<std::string_view> words = split_words(xml_.text_of(element));
            if (words.size() != 1) context_.fatal(node.offset, "<Terminal> needs one number");
            const bool is_reward = signature_.outputs.slots.empty();
            node.number = (is_reward ? context_.reward(words[0], node.offset)
                                     : context_.finite_number(words[0], node.offset))
                              .value_or(0.0);
        } else if (xml_.attribute(element, "type") == "template") {
            return read_template(element, depth);
        } else {
            read_shorthand(element, node);
        }
        nodes_.push_back(std::move(node));
        return static_cast<Index>(nodes_.size() - 1);
    }

    void require_shallow(std::size_t depth, std::size_t offset) const {
        if (depth <= limits::xml_depth) return;
        context_.fatal(offset, fmt::format("the diagram is more than {} deep, or a template refers to itself",
                                           limits::xml_depth));
    }

    void read_variable(pugi::xml_node element, DiagramNode& node) const {
        node.slot = variables_.find(xml_.attribute(element, "var"), node.offset);
        const std::vector<Index>& outputs = signature_.outputs.slots;
        if (const auto found = std::ranges::find(outputs, node.slot); found != outputs.end()) {
            node.output = static_cast<Index>(found - outputs.begin());
        } else if (!is_parent(node.slot)) {
            context_.fatal(node.offset, fmt::format("{} is in neither <Var> nor <Parent>",
                                                    in_quotes(variables_[node.slot].name)));
        }
    }

    bool is_parent(Index slot) const { return std::ranges::count(signature_.parents.slots, slot) > 0; }

    void read_branch(pugi::xml_node element, std::size_t depth, DiagramNode& node) {
        node.kind = Kind::Branch;
        read_variable(element, node);
        for (const pugi::xml_node edge : xml_.children(element, {"Edge"})) {
            context_.poll(0.1);
            const auto value =
                variables_.find_value(node.slot, xml_.attribute(edge, "val"), XmlDocument::offset_of(edge));
            const Index next = read_inside(edge, depth + 1);
            node.height = std::max(node.height, nodes_[next].height + 1);
            if (value && !node.edges.emplace(*value, next).second) {
                context_.error(XmlDocument::offset_of(edge), "the <Node> already has an edge for this value");
            }
        }
        require_shallow(node.height, node.offset);
    }

    Index read_template(pugi::xml_node element, std::size_t depth) {
        const std::string_view id = xml_.attribute(element, "idref");
        const auto found = templates_.find(id);
        if (found == templates_.end())
            context_.fatal(XmlDocument::offset_of(element),
                           fmt::format("there is no template {}", in_quotes(id)));
        if (found->second.node == no_index)
            found->second.node = read_inside(found->second.element, depth + 1);
        return found->second.node;
    }

    void read_shorthand(pugi::xml_node element, DiagramNode& node) const {
        constexpr std::array<std::string_view, 4> types{"deterministic", "persistent", "uniform", "template"};
        const std::string_view type = xml_.attribute(element, "type");
        if (std::ranges::count(types, type) == 0) {
            context_.fatal(node.offset, fmt::format("unknown <SubDAG> type {}", in_quotes(type)),
                           suggest_nearest(type, types));
        }
        read_variable(element, node);
        if (node.output == no_index)
            context_.fatal(node.offset, "a <SubDAG> must be about a variable in <Var>");
        if (type == "deterministic") {
            node.kind = Kind::Deterministic;
            node.value =
                variables_.find_value(node.slot, xml_.attribute(element, "val"), node.offset).value_or(0);
        } else if (type == "persistent") {
            node.kind = Kind::Persistent;
            if (!is_parent(variables_[node.slot].twin))
                context_.error(node.offset, "'persistent' needs the variable's previous value in <Parent>");
        } else {
            node.kind = Kind::Uniform;
        }
    }

    void walk(const DiagramNode& node, const Assignment& assignment) {
        last_offset_ = node.offset;
        if (node.kind == Kind::Terminal || node.kind == Kind::Uniform) {
            emit(node.kind == Kind::Terminal ? node.number : 1.0 / variables_[node.slot].size());
            return;
        }
        const Index known = node.output == no_index ? assignment[node.slot] : outputs_[node.output];
        if (node.kind != Kind::Branch) {
            const Index value =
                node.kind == Kind::Deterministic ? node.value : assignment[variables_[node.slot].twin];
            outputs_[node.output] = value;
            if (known == no_index || known == value) emit(1.0);
        } else if (known != no_index) {
            if (const auto edge = node.edges.find(known); edge != node.edges.end())
                walk(nodes_[edge->second], assignment);
        } else {
            for (const auto& [value, next] : node.edges) {
                outputs_[node.output] = value;
                walk(nodes_[next], assignment);
            }
            last_offset_ = node.offset;
        }
        if (node.output != no_index) outputs_[node.output] = known;
    }

    void emit(double number) {
        if (number == 0.0) return;
        for_each_completion(signature_.outputs, outputs_,
                            [&](Index column) { assigned_.emplace_back(column, number); });
    }

    XmlDocument& xml_;
    ReadContext& context_;
    const Variables& variables_;
    Signature signature_;
    std::map<std::string_view, Template> templates_;
    std::vector<DiagramNode> nodes_;
    Index root_ = 0;
    std::vector<Index> outputs_;
    std::vector<std::pair<Index, double>> assigned_;
    std::size_t last_offset_ = 0;
};

}  // namespace

std::unique_ptr<Parameter> read_diagram(XmlDocument& xml, const Variables& variables,
                                        const Signature& signature, pugi::xml_node parameter) {
    return std::make_unique<DiagramParameter>(xml, variables, signature, parameter);
}

}  // namespace boundscope::pomdpx
