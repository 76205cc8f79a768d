#include "core/solvers/flow/scouts.hpp"

#include "core/solvers/flow/tuning.hpp"

namespace boundscope::flow {
namespace {

std::size_t draw_start_number(const Pomdp& model, Draws& draws) {
    double left = draws.share();
    std::size_t number = 0;
    while (number + 1 < model.start().size() && (left -= model.start()[number].weight) > 0.0) ++number;
    return number;
}

/// No index if floats have lost them all.
Index draw_branch(NodeBackup& backup, const Step& step, const Patch& next, float left) {
    Index drawn = no_index;
    for (Index branch = 0; branch < step.branches.size() && left > 0.0F; ++branch) {
        const float chance = backup.condition(step, next, branch).second;
        if (chance > 0.0F) drawn = branch;
        left -= chance;
    }
    return drawn;
}

}  // namespace

std::vector<Scouts::Stop> Scouts::simulate(const Round& round, bool is_optimistic) {
    const FlowGraph& graph = round.graph;
    const BlockModel& blocks = graph.model().blocks();
    NodeBackup& backup = round.backups.local();
    const std::size_t number = draw_start_number(blocks.model(), round.draws);
    Index known = graph.starts()[number].node;
    Patch belief(blocks.block(graph[known].block), blocks.model().start()[number].belief, 1.0);
    std::vector<Stop> stops;
    while (!belief.empty() && stops.size() < tuning.most_episode_steps) {
        const Index id = backup.search(belief, known).node;
        const Node& node = graph[id];
        const Index action = is_optimistic || round.draws.by_chance(tuning.chance_of_optimistic_step)
                                 ? round.uppers.best_action_at(node.block, belief)
                                 : node.choice.action;
        stops.push_back({belief, id, action});
        if (round.draws.by_chance(tuning.ending_share * blocks.objective().decay())) break;

        const Step& step = graph.model().step(node.block, action);
        const Patch& next = backup.predict(step, belief);
        const Index branch = draw_branch(
            backup, step, next, round.draws.share() * static_cast<float>(blocks.objective().discount()));
        if (branch == no_index) break;
        const auto [posterior, chance] = backup.condition(step, next, branch);
        belief.assign(posterior.view());
        belief.scale(1.0F / chance);
        drop_light_lines(belief, 1.0F, graph.model().line_count(step.block_after(branch)));
        known = action == node.choice.action ? node.choice.links[branch]
                                             : backup.any_node(step.block_after(branch));
    }
    return stops;
}

Index Scouts::back_up(const Round& round, const Stop& stop, std::span<const Index> chain) {
    FlowGraph& graph = round.graph;
    NodeBackup& backup = round.backups.local();
    const Found known = backup.search(stop.belief, stop.node, chain);
    ValuedChoice best = backup.back_up(stop.belief, 1.0F, stop.node, stop.action, chain);
    const Index actions = graph.model().action_count();
    Index other_action = graph[stop.node].choice.action;
    if (other_action == stop.action && actions > 1 &&
        round.draws.by_chance(tuning.chance_of_other_new_action))
        other_action = round.draws.other_than(stop.action, actions);
    if (other_action != stop.action) {
        ValuedChoice other = backup.back_up(stop.belief, 1.0F, stop.node, other_action, chain);
        if (other.value > best.value) best = std::move(other);
    }

    const float gain = std::max(best.value - known.value, 0.0F);
    const bool is_worthwhile = gain > typical_gain_;
    typical_gain_ += tuning.smoothing * (gain - typical_gain_);
    if (!is_worthwhile) return known.node;
    return graph.add({.block = graph[stop.node].block,
                      .choice = std::move(best.choice),
                      .belief = stop.belief,
                      .time = graph[stop.node].time});
}

/// It sends more the more is left to gain there.
void Scouts::add_outpost(const Round& round, const Stop& stop, Index node) {
    FlowGraph& graph = round.graph;
    const float gap =
        round.uppers.informed_value(graph[node].block, stop.belief) - graph.value_at(node, stop.belief);
    if (gap <= 0.0F) return;
    typical_gap_ +=
        std::max(tuning.smoothing, 1.0F / static_cast<float>(outposts_made_ + 1)) * (gap - typical_gap_);
    const std::size_t place = graph.starts().size() + outposts_made_++ % tuning.outposts;
    graph.sources().resize(std::max(graph.sources().size(), place + 1));
    graph.sources()[place] = {stop.belief, node};
    graph.sources()[place].belief.scale(tuning.outpost_mass / static_cast<float>(tuning.outposts) * gap /
                                        typical_gap_);
}

void Scouts::explore(const Round& round) {
    const auto wanted =
        tuning.least_scouted_beliefs + static_cast<std::size_t>(tuning.scouted_share * round.graph.size());
    for (std::size_t tried = 0; tried < wanted && !round.budget.exhausted();) {
        const bool is_optimistic = round.draws.by_chance(tuning.optimism);
        const std::vector<Stop> stops = simulate(round, is_optimistic);
        // The last new nodes, which the index lacks.
        std::vector<Index> chain;
        for (auto stop = stops.rbegin(); stop != stops.rend() && !round.budget.exhausted(); ++stop) {
            const Index first_new = round.graph.size();
            const Index node = back_up(round, *stop, chain);
            if (node == first_new)
                chain = chain.empty() ? std::vector{node} : std::vector{chain.back(), node};
            if (is_optimistic && round.draws.by_chance(tuning.chance_of_outpost))
                add_outpost(round, *stop, node);
        }
        tried += stops.size() + 1;
    }
}

}  // namespace boundscope::flow
