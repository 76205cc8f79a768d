#include "core/solvers/flow/node_backup.hpp"

#include "core/solvers/flow/tuning.hpp"

namespace boundscope::flow {

NodeBackup::NodeBackup(const FlowGraph& graph, const NodeIndex& index)
    : graph_(graph),
      index_(index),
      stepper_(graph.model()),
      states_(graph.model().most_lines() * simd::line_floats),
      weights_(states_.size()) {}

Found NodeBackup::search(const Patch& belief, Index known, std::span<const Index> others) {
    const Index block = graph_[known].block;
    Found found;
    const auto offer = [&](Index id) {
        if (id == found.node || id == found.rival) return;
        const float value = graph_.value_at(id, belief);
        if (value > found.value) {
            found = {id, value, found.node, found.value};
        } else if (value > found.rival_value) {
            found.rival = id;
            found.rival_value = value;
        }
    };
    if (!graph_[known].is_retiring) offer(known);
    for (const Index id : others) {
        if (graph_[id].block == block) offer(id);
    }

    const simd::ShelvesView shelves = index_.shelves(block);
    scores_.resize(std::max(scores_.size(), 2 * simd::most_searched_shelves + shelves.shelf_count / 8));
    std::array<Index, 3> slots{};
    const std::size_t states =
        simd::search_shelves(shelves, belief.view(), tuning.light_query_share, tuning.searched_shelves,
                             {states_.data(), weights_.data(), scores_.data()}, slots);
    for (const Index slot : slots) offer(index_.node_in(block, slot));
    work_ += 150 + 8 * belief.size() + 2 * states * (tuning.searched_shelves + shelves.shelf_count / 32);
    return found;
}

const Patch& NodeBackup::predict(const Step& step, const Patch& belief) {
    stepper_.predict(step, belief.view(), next_);
    return next_;
}

std::pair<const Patch&, float> NodeBackup::condition(const Step& step, const Patch& next,
                                                     std::size_t branch) {
    const float mass = step.condition(next.view(), branch, posterior_);
    work_ += 20 + 2 * posterior_.size();
    return {posterior_, mass};
}

ValuedChoice NodeBackup::back_up(const Patch& belief, float mass, Index like, Index action,
                                 std::span<const Index> others) {
    const Node& model = graph_[like];
    const Step& step = graph_.model().step(model.block, action);
    const bool has_guess = model.choice.action == action;
    const Patch& next = predict(step, belief);
    ValuedChoice best{{action, std::vector<Index>(step.branches.size())},
                      simd::dot(belief.view(), step.rewards.data())};
    for (const Target& target : step.targets) {
        Index last_found = any_node(target.block);
        for (const Index branch : target.branches) {
            const auto [posterior, chance] = condition(step, next, branch);
            Index& link = best.choice.links[branch];
            link = has_guess ? model.choice.links[branch] : last_found;
            if (chance < (has_guess ? 1.0F : 0.1F) * tuning.rare_outcome * mass) {
                best.value += graph_.value_at(link, posterior);
                continue;
            }
            const Found found = search(posterior, link, others);
            link = last_found = found.node;
            best.value += found.value;
        }
    }
    return best;
}

float NodeBackup::value_of_choice(Index id) {
    const Node& node = graph_[id];
    const Step& step = graph_.step_of(id);
    float value = simd::dot(node.belief.view(), step.rewards.data());
    for (std::size_t branch = 0; branch < step.branches.size(); ++branch)
        value += graph_.value_at(node.choice.links[branch], condition(step, node.next, branch).first);
    return value;
}

}  // namespace boundscope::flow
