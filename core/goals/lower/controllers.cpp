#include "core/goals/lower/controllers.hpp"

#include <algorithm>
#include <map>

namespace boundscope::goals {
namespace {

Index add_node_without_promise(const GoalModel& problem, std::span<const Index> states, Index action,
                               proof::Controller& controller) {
    controller.nodes.push_back(
        {problem.model().action_taken(states[0], action),
         controller.supports.append(states),
         std::make_shared<const std::vector<double>>(states.size(), problem.objective().least_possible()),
         {}});
    return static_cast<Index>(controller.nodes.size() - 1);
}

/// By state, the state and the action that it is first reached by from the start. A start is its own source.
std::vector<proof::Entry> first_sources(const Pomdp& model) {
    std::vector<proof::Entry> sources(model.state_count(), {no_index, 0});
    std::vector<Index> found = model.mixed_start().indices;
    for (const Index state : found) sources[state].row = state;
    for (std::size_t i = 0; i < found.size(); ++i) {
        for (Index action = 0; action < model.action_count(); ++action) {
            for (const Index next : model.transition(found[i], action).indices) {
                if (sources[next].row != no_index) continue;
                sources[next] = {found[i], action};
                found.push_back(next);
            }
        }
    }
    return sources;
}

}  // namespace

Index add_idle_node(const GoalModel& problem, BeliefView belief, proof::Controller& controller) {
    const auto going = std::ranges::find_if(
        belief.indices, [&](Index state) { return !problem.objective().has_ended(state); });
    const Index state = going == belief.indices.end() ? belief.indices[0] : *going;
    return add_node_without_promise(problem, {&state, 1}, 0, controller);
}

proof::Controller idle_controller(const GoalModel& problem) {
    proof::Controller controller;
    for (const StartBelief& start : problem.model().start())
        controller.starts.push_back(add_idle_node(problem, start.belief, controller));
    return controller;
}

proof::Controller missing_controller(const GoalModel& problem, const proof::StayingGame& game, Index state,
                                     Index support) {
    proof::Controller controller;
    std::map<Index, Index> nodes;
    std::vector<Index> met;
    const auto node_for = [&](Index next) {
        const auto [entry, is_new] = nodes.try_emplace(next, static_cast<Index>(met.size()));
        if (is_new)
            add_node_without_promise(problem, game.states(met.emplace_back(next)), game.action(next),
                                     controller);
        return entry->second;
    };
    Index first = node_for(support);
    for (Index node = 0; node < met.size(); ++node) {
        for (const auto& [observation, next] : game.successors(met[node])) {
            const Index target = node_for(next);
            controller.nodes[node].successors.push_back({observation, target});
        }
    }
    const std::vector<proof::Entry> sources = first_sources(problem.model());
    for (; sources[state].row != state; state = sources[state].row) {
        const Index node =
            add_node_without_promise(problem, {&sources[state].row, 1}, sources[state].action, controller);
        const Index observation = problem.model().emission(sources[state].action, state).indices[0];
        controller.nodes[node].successors.push_back({observation, std::exchange(first, node)});
    }
    for (const StartBelief& start : problem.model().start()) {
        controller.starts.push_back(
            start.belief.view().at(state) > 0.0 ? first : add_idle_node(problem, start.belief, controller));
    }
    return controller;
}

PolicyPtr policy_of(const GoalModel& problem, const proof::Controller& controller) {
    std::vector<VectorGroup> groups(controller.supports.size());
    std::vector<Index> firsts(groups.size() + 1, 0);
    for (const proof::ControllerNode& node : controller.nodes) ++firsts[node.support + 1];
    for (Index group = 0; group < groups.size(); ++group) {
        firsts[group + 1] += firsts[group];
        std::ranges::copy(controller.supports[group], std::back_inserter(groups[group].states));
    }
    std::vector<Index> numbers;
    numbers.reserve(controller.nodes.size());
    for (const proof::ControllerNode& node : controller.nodes) numbers.push_back(firsts[node.support]++);
    for (const proof::ControllerNode& node : controller.nodes) {
        AlphaVector& vector =
            groups[node.support].vectors.emplace_back(AlphaVector{node.action, node.values});
        for (const auto& [observation, next] : node.successors)
            vector.successors.push_back({observation, numbers[next]});
    }
    std::vector<Index> starts = controller.starts;
    for (Index& start : starts) start = numbers[start];
    return std::make_shared<const Policy>(Policy::controller(problem.model().state_count(),
                                                             problem.objective().least_possible(),
                                                             std::move(groups), std::move(starts)));
}

}  // namespace boundscope::goals
