#include "core/formats/policy/controller_text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <set>

namespace boundscope {

std::vector<MergedLink> merged_links(const Policy& controller, Index node) {
    constexpr std::size_t least_for_otherwise = 3;
    std::map<Index, std::vector<Index>> by_node;
    for (const PolicyLink& link : controller.vector(node).successors)
        by_node[link.node].push_back(link.observation);
    std::vector<MergedLink> links;
    for (auto& [next, observations] : by_node) links.push_back({next, std::move(observations)});
    std::ranges::sort(links, {}, [](const MergedLink& link) {
        return std::pair(link.observations.size(), link.observations.front());
    });
    if (links.empty()) return links;
    const std::size_t most = links.back().observations.size();
    if (links.size() == 1 && most > 1) links.back().share = MergedLink::Share::All;
    if (links.size() > 1 && most >= least_for_otherwise) links.back().share = MergedLink::Share::Most;
    return links;
}

std::string observations_text(const MergedLink& link, const Pomdp& model, std::size_t most_letters) {
    if (link.share != MergedLink::Share::Some)
        return link.share == MergedLink::Share::All ? "always" : "otherwise";
    const std::vector<Index>& all = link.observations;
    const auto is_numbered = [&](Index observation) {
        return model.observations()[observation] == std::to_string(observation);
    };
    std::string text;
    for (std::size_t first = 0, end = 0; first < all.size(); first = end) {
        end = first + 1;
        while (end < all.size() && all[end] == all[end - 1] + 1 && is_numbered(all[first]) &&
               is_numbered(all[end]))
            ++end;
        if (end - first < 3) end = first + 1;
        const std::string item = end == first + 1 ? model.observations()[all[first]]
                                                  : fmt::format("{}-{}", all[first], all[end - 1]);
        if (first > 0 && text.size() + item.size() > most_letters)
            return fmt::format("{}, and {} more", text, all.size() - first);
        text += (first > 0 ? ", " : "") + item;
    }
    return text;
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
        std::vector<std::string> ways;
        for (const MergedLink& link : merged_links(controller, node))
            ways.push_back(fmt::format("{} → {}", observations_text(link, model, SIZE_MAX), link.node));
        table.add_row({fmt::format("{}{}", node, is_start_node(controller, node) ? " (start)" : ""),
                       action_text(actions[node], model),
                       ways.empty() ? "the episode ends" : fmt::format("{}", fmt::join(ways, ";  "))});
    }
    return table;
}

}  // namespace boundscope
