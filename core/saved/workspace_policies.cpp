#include "core/saved/workspace_policies.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <nlohmann/json.hpp>

#include "core/formats/limits.hpp"
#include "core/saved/workspace_values.hpp"
#include "core/support/atomic_file.hpp"

namespace boundscope {
namespace {

static_assert(std::endian::native == std::endian::little, "the values are copied as they lie in memory");

void require_sound_policy(bool holds) {
    if (!holds) throw FileError("the workspace is damaged: one of its policies is not well formed");
}

/// Minus infinity promises nothing.
bool is_earnable(double value) {
    return value < std::numeric_limits<double>::infinity();
}

std::shared_ptr<const std::vector<double>> take_values(std::size_t count, std::string_view& numbers) {
    if (numbers.size() / sizeof(double) < count) throw FileError("the workspace is cut short");
    auto values = std::make_shared<std::vector<double>>(count);
    if (count > 0) std::memcpy(values->data(), numbers.data(), count * sizeof(double));
    numbers.remove_prefix(count * sizeof(double));
    require_sound_policy(std::ranges::all_of(*values, is_earnable));
    return values;
}

/// Observations and nodes, in turns.
std::vector<Index> flat_links(const AlphaVector& vector) {
    std::vector<Index> flat;
    for (const PolicyLink& link : vector.successors) flat.insert(flat.end(), {link.observation, link.node});
    return flat;
}

std::vector<PolicyLink> links_from(const nlohmann::ordered_json& json) {
    const std::vector<Index> flat = indices_from(json);
    require_sound_policy(flat.size() % 2 == 0);
    std::vector<PolicyLink> links;
    for (std::size_t i = 0; i < flat.size(); i += 2) {
        require_sound_policy(links.empty() || links.back().observation < flat[i]);
        links.push_back({flat[i], flat[i + 1]});
    }
    return links;
}

void require_known_nodes(const std::vector<VectorGroup>& groups, const std::vector<Index>& starts) {
    std::size_t count = 0;
    for (const VectorGroup& group : groups) count += group.vectors.size();
    require_sound_policy(count > 0 &&
                         std::ranges::all_of(starts, [count](Index node) { return node < count; }));
    for (const VectorGroup& group : groups) {
        for (const AlphaVector& vector : group.vectors) {
            for (const PolicyLink& link : vector.successors) require_sound_policy(link.node < count);
        }
    }
}

nlohmann::ordered_json layer_json(const Policy& policy, std::string& numbers) {
    nlohmann::ordered_json groups = nlohmann::ordered_json::array();
    for (const VectorGroup& group : policy.groups()) {
        std::vector<Index> actions;
        for (const AlphaVector& vector : group.vectors) {
            actions.push_back(vector.action);
            numbers.append(reinterpret_cast<const char*>(vector.values->data()),
                           vector.values->size() * sizeof(double));
        }
        groups.push_back({{"states", group.states}, {"actions", actions}});
        if (!policy.is_controller()) continue;
        nlohmann::ordered_json& links = groups.back()["links"] = nlohmann::ordered_json::array();
        for (const AlphaVector& vector : group.vectors) links.push_back(flat_links(vector));
    }
    nlohmann::ordered_json json{{"state_count", policy.state_count()},
                                {"floor", value_json(policy.floor())},
                                {"groups", std::move(groups)}};
    if (policy.is_controller()) json["starts"] = policy.starts();
    return json;
}

Policy layer_from(const nlohmann::ordered_json& json, std::string_view& numbers) {
    const auto state_count = json.at("state_count").get<std::uint64_t>();
    require_sound_policy(state_count <= limits::states);
    std::vector<VectorGroup> groups;
    for (const nlohmann::ordered_json& saved : json.at("groups")) {
        VectorGroup& group = groups.emplace_back();
        group.states = saved.at("states").get<std::vector<Index>>();
        require_sound_policy(std::ranges::adjacent_find(group.states, std::greater_equal()) ==
                                 group.states.end() &&
                             (group.states.empty() || group.states.back() < state_count));
        for (const Index action : saved.at("actions").get<std::vector<Index>>()) {
            group.vectors.push_back({action, take_values(group.states.size(), numbers)});
            if (saved.contains("links"))
                group.vectors.back().successors = links_from(saved.at("links").at(group.vectors.size() - 1));
        }
    }
    std::vector<Index> starts = indices_from(json.value("starts", nlohmann::ordered_json::array()));
    require_known_nodes(groups, starts);
    const std::optional<double> floor = value_from(json.at("floor"));
    require_sound_policy(floor && is_earnable(*floor));
    if (!json.contains("starts")) return {static_cast<Index>(state_count), *floor, std::move(groups)};
    return Policy::controller(static_cast<Index>(state_count), *floor, std::move(groups), std::move(starts));
}

}  // namespace

nlohmann::ordered_json policy_json(const Policy& policy, std::string& numbers) {
    if (!policy.horizon()) return layer_json(policy, numbers);
    nlohmann::ordered_json layers = nlohmann::ordered_json::array();
    for (Index steps = 1; steps <= *policy.horizon(); ++steps)
        layers.push_back(layer_json(policy.at_steps(steps), numbers));
    return {{"by_steps", std::move(layers)}};
}

PolicyPtr policy_from(const nlohmann::ordered_json& json, std::string_view& numbers) {
    if (!json.contains("by_steps")) return std::make_shared<const Policy>(layer_from(json, numbers));
    require_sound_policy(Objective::is_usable_horizon(json.at("by_steps").size()));
    std::vector<Policy> layers;
    for (const nlohmann::ordered_json& saved : json.at("by_steps")) {
        layers.push_back(layer_from(saved, numbers));
        require_sound_policy(layers.back().state_count() == layers.front().state_count());
    }
    return std::make_shared<const Policy>(Policy::by_steps(std::move(layers)));
}

}  // namespace boundscope
