#include "core/solvers/flow/refit.hpp"

#include <cmath>

#include "core/solvers/flow/tuning.hpp"
#include "core/solvers/ranking.hpp"

namespace boundscope::flow {
namespace {

/// Less would be lost in the floats' rounding.
constexpr float least_relative_gain = 1e-5F;
constexpr Index nodes_per_batch = 32;

/// A link promises more the more mass it has, the less its belief is like its node's, and the more is left to
/// gain there.
float promise_of(const Round& round, const Patch& posterior, float mass, const Found& found, Draws& draws) {
    const Node& target = round.graph[found.node];
    const float shared = target.mass > 0.0F ? simd::overlap(posterior.view(), 1.0F / mass,
                                                            target.belief.view(), 1.0F / target.mass)
                                            : 0.0F;
    const float gap = round.uppers.informed_value(target.block, posterior) - found.value;
    return std::max(1.0F - shared, 0.0F) * std::sqrt(std::max(gap, 0.0F) * mass / -std::log(draws.share()));
}

void refit_node(const Round& round, Index id, Draws draws, Refit& refit) {
    const FlowGraph& graph = round.graph;
    NodeBackup& backup = round.backups.local();
    const Node& node = graph[id];
    const Step& step = graph.step_of(id);
    const float typical = graph.typical_mass();
    const Index actions = graph.model().action_count();
    const bool tries_action =
        actions > 1 && draws.by_chance(tuning.chance_of_other_action * std::sqrt(node.mass / typical));
    const std::size_t first_link = refit.links.size();
    float value = simd::dot(node.belief.view(), step.rewards.data());
    for (Index branch = 0; branch < step.branches.size(); ++branch) {
        const Index link = node.choice.links[branch];
        const auto [posterior, mass] = backup.condition(step, node.next, branch);
        const bool must_leave = mass > tuning.lightest_link * typical && graph[link].is_retiring;
        const float chance =
            must_leave ? 1.0F : std::min(mass / (tuning.surely_searched_link * typical), 1.0F);
        if (!draws.by_chance(chance)) {
            if (tries_action) value += graph.value_at(link, posterior);
            continue;
        }
        const Found found = backup.search(posterior, link);
        value += found.value;
        refit.links.push_back({id, branch, found, mass / chance, (found.value - found.rival_value) / chance,
                               promise_of(round, posterior, mass, found, draws) / chance});
    }
    if (!tries_action) return;
    ValuedChoice other =
        backup.back_up(node.belief, node.mass, id, draws.other_than(node.choice.action, actions));
    if (other.value <= value + least_relative_gain * std::abs(value)) return;
    refit.links.resize(first_link);
    refit.new_actions.emplace_back(id, std::move(other.choice));
}

Split split_for(const Round& round, std::span<const SearchedLink> links, Index number, Draws draws) {
    const SearchedLink& link = links[number];
    const FlowGraph& graph = round.graph;
    NodeBackup& backup = round.backups.local();
    const Node& target = graph[link.found.node];
    const auto [posterior, mass] =
        backup.condition(graph.step_of(link.node), graph[link.node].next, link.branch);
    Patch belief(posterior.view());
    drop_light_lines(belief, mass, graph.model().line_count(target.block));

    ValuedChoice best = backup.back_up(belief, mass, link.found.node, target.choice.action);
    const Index actions = graph.model().action_count();
    if (actions > 1 && draws.by_chance(tuning.chance_of_other_new_action)) {
        ValuedChoice other =
            backup.back_up(belief, mass, link.found.node, draws.other_than(target.choice.action, actions));
        if (other.value > best.value) best = std::move(other);
    }
    const bool is_twin =
        best.choice.action == target.choice.action && best.choice.links == target.choice.links;
    const float gain = is_twin ? 0.0F : best.value - graph.value_at(link.found.node, belief);
    return {number,
            {.block = target.block,
             .choice = std::move(best.choice),
             .belief = std::move(belief),
             .time = graph[link.node].time + 1.0F},
            gain};
}

}  // namespace

Refit refit_nodes(const Round& round) {
    const Index count = round.graph.size();
    const std::uint64_t seed = round.draws.bits();
    std::vector<Refit> batches((count + nodes_per_batch - 1) / nodes_per_batch);
    parallel_ranges(batches.size(), 1, [&](std::size_t begin, std::size_t end) {
        for (auto batch = static_cast<Index>(begin); batch < end && !round.budget.exhausted(); ++batch) {
            for (Index id = batch * nodes_per_batch; id < std::min((batch + 1) * nodes_per_batch, count);
                 ++id) {
                if (round.graph[id].mass > 0.0F) refit_node(round, id, {seed, id}, batches[batch]);
            }
        }
    });
    Refit all;
    std::size_t link_count = 0;
    for (const Refit& batch : batches) link_count += batch.links.size();
    all.links.reserve(link_count);
    for (Refit& batch : batches) {
        all.links.insert(all.links.end(), batch.links.begin(), batch.links.end());
        std::ranges::move(batch.new_actions, std::back_inserter(all.new_actions));
        batch = {};
    }
    return all;
}

std::vector<Split> best_splits(const Round& round, std::span<const SearchedLink> links, std::size_t wanted) {
    Ranking by_promise;
    for (Index i = 0; i < links.size(); ++i) by_promise.add(i, links[i].promise);
    const std::vector<Index> tried = by_promise.best(tuning.tries_per_split * wanted);
    const std::uint64_t seed = round.draws.bits();
    std::vector<Split> splits(tried.size());
    parallel_ranges(tried.size(), 16, [&](std::size_t begin, std::size_t end) {
        for (std::size_t i = begin; i < end && !round.budget.exhausted(); ++i)
            splits[i] = split_for(round, links, tried[i], {seed, i});
    });
    Ranking by_gain;
    for (Index i = 0; i < splits.size(); ++i) by_gain.add(i, splits[i].gain);
    std::vector<Split> best;
    for (const Index i : by_gain.best_in_order(wanted)) best.push_back(std::move(splits[i]));
    return best;
}

}  // namespace boundscope::flow
