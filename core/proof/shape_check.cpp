#include "core/proof/shape_check.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/proof/layers.hpp"

namespace boundscope::proof {
namespace {

constexpr double largest_value = 1e150;
constexpr double largest_weight = 1e6;
constexpr double unbounded = std::numeric_limits<double>::infinity();

/// Refuses the first of `count` items that is not well formed.
template <class Holds>
void require_each(std::size_t count, std::string_view item, Holds holds) {
    for (std::size_t i = 0; i < count; ++i) {
        if (!holds(i)) throw Refusal(fmt::format("{} {} is not well formed", item, i));
    }
}

void require_count(std::size_t count, std::size_t expected, std::string_view items) {
    if (count != expected)
        throw Refusal(
            fmt::format("the certificate has {} {}, where this model needs {}", count, items, expected));
}

bool is_value(double value) {
    return std::abs(value) <= largest_value;
}

/// Under a goal, an infinity on the outer side claims nothing. Probabilities keep to their range.
bool is_lower_value(double value, const Objective& objective) {
    return (is_value(value) || (objective.has_goal() && value == -unbounded)) &&
           value <= objective.most_possible();
}

bool is_upper_value(double value, const Objective& objective) {
    return (is_value(value) || (objective.has_goal() && value == unbounded)) &&
           value >= objective.least_possible();
}

bool are_below(std::span<const Index> numbers, std::size_t end) {
    return std::ranges::all_of(numbers, [end](Index number) { return number < end; });
}

bool are_states(std::span<const Index> states, const Pomdp& model) {
    return !states.empty() && states.back() < model.state_count() &&
           std::ranges::adjacent_find(states, std::greater_equal()) == states.end();
}

bool are_weights(std::span<const double> weights) {
    return std::ranges::all_of(weights,
                               [](double weight) { return weight > 0.0 && weight <= largest_weight; });
}

bool are_links(std::span<const Link> links, const Pomdp& model, std::size_t targets) {
    return std::ranges::adjacent_find(links, std::greater_equal(), &Link::key) == links.end() &&
           std::ranges::all_of(links, [&](Link link) {
               return link.key < model.observation_count() && link.target < targets;
           });
}

void check_controller_shape(const Pomdp& model, const Objective& objective, const Controller& controller) {
    require_each(controller.supports.size(), "support",
                 [&](std::size_t i) { return are_states(controller.supports[i], model); });
    require_each(controller.nodes.size(), "controller node", [&](std::size_t i) {
        const ControllerNode& node = controller.nodes[i];
        return node.action < model.action_count() && node.support < controller.supports.size() &&
               node.values->size() == controller.supports[node.support].size() &&
               std::ranges::all_of(*node.values,
                                   [&](double value) { return is_lower_value(value, objective); }) &&
               are_links(node.successors, model, controller.nodes.size()) &&
               node.steps <= objective.steps_at_start() &&
               std::ranges::all_of(node.successors, [&](Link link) {
                   return !objective.is_end(node.steps) &&
                          controller.nodes[link.target].steps == objective.steps_after(node.steps);
               });
    });
    if (!controller.starts.empty())
        require_count(controller.starts.size(), model.start().size(), "start nodes");
    require_each(controller.starts.size(), "start node", [&](std::size_t i) {
        return controller.starts[i] < controller.nodes.size() &&
               controller.nodes[controller.starts[i]].steps == objective.steps_at_start();
    });
}

void check_table_sizes(const Pomdp& model, const Objective& objective, const UpperProof& proof) {
    const std::size_t state_entries = std::size_t{model.state_count()} * model.action_count();
    const Steps all{0, objective.steps_at_start()};
    require_count(proof.point_steps.size(), objective.is_finite() ? proof.points.row_count() : 0,
                  "ranges for points");
    require_count(proof.backup_steps.size(), objective.is_finite() ? proof.backups.size() : 0,
                  "ranges for backups");
    require_each(proof.point_steps.size(), "range of point", [&](std::size_t i) {
        return proof.point_steps[i].first <= proof.point_steps[i].last && all.includes(proof.point_steps[i]);
    });
    require_count(proof.values.size(), Layers(proof, model, objective).value_count(), "values");
    if (!proof.floors.empty()) require_count(proof.floors.size(), state_entries * all.count(), "floors");
    if (!proof.one_step_links.empty())
        require_count(proof.one_step_links.size(), state_entries, "one-step lists");
    require_count(proof.backup_links.size(), proof.backups.size(), "lists for backups");
}

void check_goal_shape(const Pomdp& model, const Objective& objective, const UpperProof& proof) {
    require_count(proof.floors.size() + proof.interpolations.size() + proof.one_step_links.size(), 0,
                  "floors, interpolations and one-step lists");
    const std::size_t rows = model.state_count() + proof.points.row_count();
    const auto has_ended = [&](Index row) { return row < model.state_count() && objective.has_ended(row); };
    require_each(proof.points.row_count(), "point", [&](std::size_t i) {
        return std::ranges::none_of(proof.points[i].indices, has_ended) && proof.points[i].sum() >= 0.5;
    });
    require_each(proof.mixtures.row_count(), "mixture",
                 [&](std::size_t i) { return std::ranges::none_of(proof.mixtures[i].indices, has_ended); });
    require_each(proof.redefinitions.size(), "redefinition", [&](std::size_t i) {
        const Step step = proof.redefinitions[i];
        return step.row >= model.state_count() && step.row < rows && step.from < rows &&
               step.action < model.action_count() && step.observation < model.observation_count();
    });
}

void check_table_shape(const Pomdp& model, const Objective& objective, const UpperProof& proof) {
    check_table_sizes(model, objective, proof);
    const Layers layers(proof, model, objective);
    const std::size_t rows = layers.row_count();
    const std::size_t sets = proof.sets.size();
    require_each(proof.points.row_count(), "point", [&](std::size_t i) {
        return are_states(proof.points[i].indices, model) && are_weights(proof.points[i].values);
    });
    require_each(proof.values.size(), "value",
                 [&](std::size_t i) { return is_upper_value(proof.values[i], objective); });
    require_each(proof.floors.size(), "floor", [&](std::size_t i) { return is_value(proof.floors[i]); });
    require_each(proof.mixtures.row_count(), "mixture", [&](std::size_t i) {
        return are_below(proof.mixtures[i].indices, rows) && are_weights(proof.mixtures[i].values);
    });
    require_each(sets, "set",
                 [&](std::size_t i) { return are_below(proof.sets[i], proof.mixtures.row_count()); });
    require_each(proof.backups.size(), "backup", [&](std::size_t i) {
        const Steps steps = layers.of_backup(i);
        return proof.backups[i].row < rows && steps.first <= steps.last && !objective.is_end(steps.first) &&
               layers.of_row(proof.backups[i].row).includes(steps) &&
               proof.backups[i].action < model.action_count() &&
               are_links(proof.backup_links[i], model, sets);
    });
    // An interpolation has no discount, so a cycle of them could prove anything.
    require_each(proof.interpolations.size(), "interpolation", [&](std::size_t i) {
        const Link link = proof.interpolations[i];
        return link.key >= model.state_count() && link.key < rows && link.target < sets &&
               std::ranges::all_of(proof.sets[link.target], [&](Index mixture) {
                   return are_below(proof.mixtures[mixture].indices, link.key);
               });
    });
    require_each(proof.one_step_links.size(), "one-step list",
                 [&](std::size_t i) { return are_links(proof.one_step_links[i], model, sets); });
    require_each(proof.starts.size(), "start set", [&](std::size_t i) {
        return proof.starts[i].key < model.start().size() && proof.starts[i].target < sets;
    });
    if (objective.has_goal()) check_goal_shape(model, objective, proof);
}

}  // namespace

void check_shape(const Pomdp& model, const Objective& objective, const Certificate& certificate) {
    if (certificate.objective != objective && certificate.objective.text() == objective.text())
        throw Refusal(objective.has_goal() ? "the certificate is for other states"
                                           : "the certificate is for other terminal values");
    if (objective.has_goal() && !(model.parts().is_posed && model.goal() == objective.goal()))
        throw std::logic_error("the model is not posed for the goal");
    if (certificate.objective != objective) {
        throw Refusal(fmt::format("the certificate is for {}, and not for {}", certificate.objective.text(),
                                  objective.text()));
    }
    if (certificate.values != model.values()) {
        throw Refusal(model.values() == ValueKind::Cost
                          ? "the certificate is for rewards, and the model has costs"
                          : "the certificate is for costs, and the model has rewards");
    }
    require_count(certificate.state_count, model.state_count(), "states");
    require_count(certificate.action_count, model.action_count(), "actions");
    require_count(certificate.observation_count, model.observation_count(), "observations");
    check_controller_shape(model, objective, certificate.below);
    if (!certificate.above.values.empty()) check_table_shape(model, objective, certificate.above);
}

}  // namespace boundscope::proof
