#include "core/goals/lower/draft.hpp"

#include <algorithm>
#include <map>
#include <unordered_map>

#include "core/goals/tuning.hpp"
#include "core/prover/goal_chain.hpp"

namespace boundscope::goals {

std::vector<proof::Link> blocks_after(const GoalModel& problem, Index block, Index action) {
    std::vector<Index> reached;
    for (const Index state : problem.block(block))
        std::ranges::copy(problem.model().transition(state, action).indices, std::back_inserter(reached));
    std::ranges::sort(reached);
    reached.erase(std::unique(reached.begin(), reached.end()), reached.end());
    std::map<Index, Index> blocks;
    for (const Index next : reached) {
        if (problem.objective().has_ended(next)) continue;
        for (const Index observation : problem.model().emission(action, next).indices)
            blocks.emplace(observation, problem.block_of(next));
    }
    std::vector<proof::Link> links;
    links.reserve(blocks.size());
    for (const auto& [observation, next] : blocks) links.push_back({observation, next});
    return links;
}

Index action_in_block(const GoalModel& problem, Index block, Index action) {
    const std::vector<Index>& states = problem.block(block);
    const Index taken = problem.model().action_taken(states[0], action);
    const auto takes_the_same = [&](Index state) {
        return problem.model().action_taken(state, action) == taken;
    };
    return std::ranges::all_of(states, takes_the_same) ? taken : action;
}

Index Draft::add(Index block, Index action) {
    nodes_.push_back({action_in_block(*problem_, block, action), block, nullptr, {}});
    value_count_ += problem_->block(block).size();
    return size() - 1;
}

bool Draft::is_full() const {
    return value_count_ >= tuning.most_draft_values;
}

void Draft::complete_links(const PlanPool& pool) {
    std::map<std::pair<Index, Index>, std::vector<proof::Link>> known;
    for (Index node = 0; node < size(); ++node) {
        auto [entry, is_new] = known.try_emplace({block(node), action(node)});
        if (is_new) entry->second = blocks_after(*problem_, block(node), action(node));
        std::vector<proof::Link> given = std::exchange(nodes_[node].successors, {});
        std::ranges::sort(given, {}, &proof::Link::key);
        for (const auto& [observation, next] : entry->second) {
            const auto found = std::ranges::lower_bound(given, observation, {}, &proof::Link::key);
            if (found != given.end() && found->key == observation) {
                link(node, observation, found->target);
            } else {
                link_to_plan(node, observation, pool.general(next));
            }
        }
    }
}

std::vector<Index> Draft::add_to(PlanPool& pool, double& work, Budget& budget) {
    if (nodes_.empty()) return {};
    complete_links(pool);
    proof::Controller controller{{}, nodes_, {}};
    for (Index number = 0; number < problem_->block_count(); ++number)
        controller.supports.append(problem_->block(number));
    std::unordered_map<Index, Index> places;
    for (Index node = 0; node < size(); ++node) {
        for (std::size_t i = 0; i < nodes_[node].successors.size(); ++i) {
            const Index target = nodes_[node].successors[i].target;
            if (target < plan_mark) continue;
            const auto [place, is_new] =
                places.try_emplace(target, static_cast<Index>(controller.nodes.size()));
            const Plan& plan = pool[target - plan_mark];
            if (is_new) controller.nodes.push_back({plan.action, plan.support, plan.values, {}});
            controller.nodes[node].successors[i].target = place->second;
        }
    }
    const std::optional<double> solving =
        prover::value_until_goal(problem_->model(), problem_->objective(), controller, size(), budget);
    work += solving.value_or(2000.0 * static_cast<double>(value_count_));
    if (!solving) return {};

    std::vector<Index> ids(size());
    std::ranges::generate(ids, [&] { return pool.reserve(); });
    for (Index node = 0; node < size(); ++node) {
        Plan plan = std::move(nodes_[node]);
        plan.values = controller.nodes[node].values;
        for (proof::Link& next : plan.successors)
            next.target = next.target < plan_mark ? ids[next.target] : next.target - plan_mark;
        pool.set(ids[node], std::move(plan));
        pool.hold(ids[node]);
    }
    return ids;
}

}  // namespace boundscope::goals
