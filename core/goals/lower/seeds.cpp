#include "core/goals/lower/seeds.hpp"

#include <algorithm>
#include <unordered_map>

namespace boundscope::goals {
namespace {

/// Numbers the nodes of a draft by what they stand for, in the order in which they are met.
class NodeNumbers {
public:
    template <class Add>
    Index operator()(std::size_t key, Add add) {
        const auto [entry, is_new] = numbers_.try_emplace(key, no_index);
        if (is_new) entry->second = add();
        return entry->second;
    }
    bool knows(std::size_t key) const { return numbers_.contains(key); }

private:
    std::unordered_map<std::size_t, Index> numbers_;
};

class Follower {
public:
    explicit Follower(const UpperGraph& graph) : graph_(graph), result_{Draft(graph.problem()), {}} {}

    Following run() {
        for (const Index start : graph_.starts()) {
            if (start != no_index) node_for(start);
        }
        for (Index node = 0; node < result_.draft.size(); ++node) {
            const Node* expanded = graph_.node(result_.rows[node], result_.draft.action(node));
            if (expanded == nullptr) continue;
            for (const Branch& branch : graph_.branches(*expanded)) {
                if (const Index next = node_for(branch.posterior); next != no_index)
                    result_.draft.link(node, branch.observation, next);
            }
        }
        return std::move(result_);
    }

private:
    Index node_for(Index id) {
        const Index action = graph_.posterior(id).action;
        if (action == no_index) return no_index;
        const SparseView weights = graph_.weights(id, graph_.valuation(id, action).mixture);
        const auto heaviest =
            static_cast<std::size_t>(std::ranges::max_element(weights.values) - weights.values.begin());
        const Index row =
            graph_.posterior(id).point != no_index ? graph_.posterior(id).point : weights.indices[heaviest];
        const std::size_t key = graph_.table().place(row, action);
        if (!numbers_.knows(key) && result_.draft.is_full()) return no_index;
        return numbers_(key, [&] {
            result_.rows.push_back(row);
            return result_.draft.add(graph_.problem().block_of(graph_.belief(id).indices[0]), action);
        });
    }

    const UpperGraph& graph_;
    Following result_;
    NodeNumbers numbers_;
};

}  // namespace

Following following(const UpperGraph& graph) {
    return Follower(graph).run();
}

Draft repeating(const GoalModel& problem, std::span<const Index> actions) {
    Draft draft(problem);
    NodeNumbers numbers;
    std::vector<std::size_t> places;
    const auto node_for = [&](Index block, std::size_t place) {
        return numbers(block * actions.size() + place, [&] {
            places.push_back(place);
            return draft.add(block, actions[place]);
        });
    };
    for (Index block = 0; block < problem.block_count(); ++block) node_for(block, 0);
    for (Index node = 0; node < draft.size() && !draft.is_full(); ++node) {
        for (const auto& [observation, block] : blocks_after(problem, draft.block(node), draft.action(node)))
            draft.link(node, observation, node_for(block, (places[node] + 1) % actions.size()));
    }
    return draft;
}

void add_staying(const GoalModel& problem, const proof::StayingGame& game, std::span<const Index> supports,
                 Draft& draft) {
    const Index first = draft.size();
    NodeNumbers numbers;
    std::vector<Index> met;
    const auto node_for = [&](Index support) {
        return numbers(support, [&] {
            met.push_back(support);
            return draft.add(problem.block_of(game.states(support)[0]), game.action(support));
        });
    };
    std::ranges::for_each(supports, node_for);
    for (Index i = 0; i < met.size(); ++i) {
        for (const auto& [observation, next] : game.successors(met[i]))
            draft.link(first + i, observation, node_for(next));
    }
}

}  // namespace boundscope::goals
