#include "core/model/reachable.hpp"

namespace boundscope {

std::vector<bool> reachable_states(const Pomdp& model) {
    std::vector<bool> reached(model.state_count(), false);
    std::vector<Index> queue;
    const auto reach = [&](SparseView distribution) {
        for (const Index state : distribution.indices) {
            if (!reached[state]) queue.push_back(state);
            reached[state] = true;
        }
    };
    for (const StartBelief& start : model.start()) reach(start.belief);
    for (std::size_t done = 0; done < queue.size() && queue.size() < model.state_count(); ++done) {
        for (Index action = 0; action < model.action_count(); ++action)
            reach(model.transition(queue[done], action));
    }
    return reached;
}

}  // namespace boundscope
