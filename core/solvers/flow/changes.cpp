#include "core/solvers/flow/changes.hpp"

namespace boundscope::flow {

void Changes::link(Index node, Index branch, Index target, float allowed_loss) {
    Index& link = graph_.edit(node).choice.links[branch];
    if (link != target) links_.push_back({node, branch, std::exchange(link, target), allowed_loss});
}

void Changes::choose(Index node, Choice choice) {
    choices_.emplace_back(node, graph_[node].choice);
    graph_.change(node, std::move(choice));
}

double Changes::undo_losses(NodeBackup& backup) {
    double all_gains = 0.0;
    std::erase_if(links_, [&](const OldLink& old) {
        Index& link = graph_.edit(old.node).choice.links[old.branch];
        const Patch& posterior =
            backup.condition(graph_.step_of(old.node), graph_[old.node].next, old.branch).first;
        const float gain = graph_.value_at(link, posterior) - graph_.value_at(old.target, posterior);
        const bool loses = gain < -old.allowed_loss;
        if (loses) link = old.target;
        all_gains += loses ? 0.0F : gain;
        return loses;
    });
    std::erase_if(choices_, [&](const std::pair<Index, Choice>& old) {
        const Node& node = graph_[old.first];
        if (node.mass <= 0.0F) return false;
        const float gain = backup.value_of_choice(old.first) - graph_.value_at(old.first, node.belief);
        if (gain < 0.0F) graph_.change(old.first, old.second);
        all_gains += std::max(gain, 0.0F);
        return gain < 0.0F;
    });
    return all_gains;
}

void Changes::undo_all() {
    for (; !links_.empty(); links_.pop_back())
        graph_.edit(links_.back().node).choice.links[links_.back().branch] = links_.back().target;
    for (auto& [node, choice] : std::exchange(choices_, {})) graph_.change(node, std::move(choice));
}

}  // namespace boundscope::flow
