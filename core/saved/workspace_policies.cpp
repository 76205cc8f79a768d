#include "core/saved/workspace_policies.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <nlohmann/json.hpp>

#include "core/formats/limits.hpp"
#include "core/support/atomic_file.hpp"

namespace boundscope {
namespace {

static_assert(std::endian::native == std::endian::little, "the values are copied as they lie in memory");

void require_sound_policy(bool holds) {
    if (!holds) throw FileError("the workspace is damaged: one of its policies is not well formed");
}

std::shared_ptr<const std::vector<double>> take_values(std::size_t count, std::string_view& numbers) {
    if (numbers.size() / sizeof(double) < count) throw FileError("the workspace is cut short");
    auto values = std::make_shared<std::vector<double>>(count);
    if (count > 0) std::memcpy(values->data(), numbers.data(), count * sizeof(double));
    numbers.remove_prefix(count * sizeof(double));
    require_sound_policy(std::ranges::all_of(*values, [](double value) { return std::isfinite(value); }));
    return values;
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
    }
    return {{"state_count", policy.state_count()}, {"floor", policy.floor()}, {"groups", std::move(groups)}};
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
        for (const Index action : saved.at("actions").get<std::vector<Index>>())
            group.vectors.push_back({action, take_values(group.states.size(), numbers)});
    }
    require_sound_policy(
        std::ranges::any_of(groups, [](const VectorGroup& group) { return !group.vectors.empty(); }));
    return {static_cast<Index>(state_count), json.at("floor").get<double>(), std::move(groups)};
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
