#include "core/formats/policy/controller_text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <set>

namespace boundscope {
namespace {

/// "x=1" and "y=2" of "x=1,y=2". None for another kind of name.
std::vector<std::string> assignments_in(const std::string& name) {
    std::vector<std::string> assignments;
    for (std::size_t first = 0, end = 0; first < name.size(); first = end + 1) {
        end = std::min(name.find(',', first), name.size());
        assignments.push_back(name.substr(first, end - first));
        if (assignments.back().find('=') == std::string::npos) return {};
    }
    return assignments;
}

std::vector<std::string> shared_assignments(const std::vector<MergedLink>& links, const Names& names) {
    std::vector<std::string> shared = assignments_in(names[links.front().observations.front()]);
    for (const MergedLink& link : links) {
        for (const Index observation : link.observations) {
            const std::vector<std::string> own = assignments_in(names[observation]);
            std::erase_if(shared, [&](const std::string& one) { return std::ranges::count(own, one) == 0; });
        }
    }
    return shared;
}

std::string brief_name(const std::string& name, const std::vector<std::string>& shared) {
    std::vector<std::string> own = assignments_in(name);
    std::erase_if(own, [&](const std::string& one) { return std::ranges::count(shared, one) > 0; });
    return own.empty() ? name : fmt::format("{}", fmt::join(own, " & "));
}

/// It names at least one.
std::string list_of(const std::vector<Index>& all, const Names& names, const std::vector<std::string>& shared,
                    std::size_t most_letters) {
    const auto is_numbered = [&](Index observation) {
        return names[observation] == std::to_string(observation);
    };
    std::string text;
    for (std::size_t first = 0, end = 0; first < all.size(); first = end) {
        end = first + 1;
        while (end < all.size() && all[end] == all[end - 1] + 1 && is_numbered(all[first]) &&
               is_numbered(all[end]))
            ++end;
        if (end - first < 3) end = first + 1;
        const std::string item = end == first + 1 ? brief_name(names[all[first]], shared)
                                                  : fmt::format("{}-{}", all[first], all[end - 1]);
        if (first > 0 && text.size() + item.size() > most_letters)
            return fmt::format("{}, and {} more", text, all.size() - first);
        text += (first > 0 ? ", " : "") + item;
    }
    return text;
}

}  // namespace

std::vector<MergedLink> merged_links(const Policy& controller, Index node) {
    std::map<Index, std::vector<Index>> by_node;
    for (const PolicyLink& link : controller.vector(node).successors)
        by_node[link.node].push_back(link.observation);
    std::vector<MergedLink> links;
    links.reserve(by_node.size());
    for (auto& [next, observations] : by_node) links.push_back({next, std::move(observations)});
    std::ranges::sort(links, {}, [](const MergedLink& link) {
        return std::pair(link.observations.size(), link.observations.front());
    });
    return links;
}

std::size_t edge_count(const Policy& controller) {
    std::size_t count = 0;
    for (Index node = 0; node < controller.vector_count(); ++node)
        count += merged_links(controller, node).size();
    return count;
}

std::vector<std::string> link_labels(const std::vector<MergedLink>& links, const Pomdp& model,
                                     std::size_t most_letters) {
    constexpr std::size_t least_for_otherwise = 3;
    if (links.size() < 2)
        return links.empty() ? std::vector<std::string>() : std::vector<std::string>{"always"};
    const std::vector<std::string> shared = shared_assignments(links, model.observations());
    std::vector<std::string> labels;
    labels.reserve(links.size());
    for (const MergedLink& link : links) {
        const bool is_rest = &link == &links.back() && link.observations.size() >= least_for_otherwise;
        labels.push_back(is_rest ? "otherwise"
                                 : list_of(link.observations, model.observations(), shared, most_letters));
    }
    return labels;
}

std::string action_text(const NodeAction& action, const Pomdp& model) {
    const std::string name = (model.actions().has_labels() ? "" : "action ") + model.actions()[action.action];
    std::set<std::string> others;
    for (const NodeAction::Substitute& substitute : action.substitutes)
        others.insert(model.actions()[substitute.action]);
    return others.empty() ? name
                          : fmt::format("{} (or {}, where not offered)", name, fmt::join(others, " or "));
}

bool is_start_node(const Policy& controller, Index node) {
    return node == controller.start_node(0) || std::ranges::count(controller.starts(), node) > 0;
}

TextTable controller_table(const Policy& controller, const Pomdp& model) {
    const std::vector<NodeAction> actions = node_actions(model, controller);
    TextTable table{{"Node", "Action", "Observation → next node"}, {}};
    for (Index node = 0; node < actions.size(); ++node) {
        const std::vector<MergedLink> links = merged_links(controller, node);
        std::vector<std::string> ways = link_labels(links, model, SIZE_MAX);
        for (std::size_t i = 0; i < ways.size(); ++i) ways[i] += fmt::format(" → {}", links[i].node);
        table.add_row({fmt::format("{}{}", node, is_start_node(controller, node) ? " (start)" : ""),
                       action_text(actions[node], model),
                       ways.empty() ? "the episode ends" : fmt::format("{}", fmt::join(ways, ";  "))});
    }
    return table;
}

}  // namespace boundscope
