#include "core/inspect/offered_actions.hpp"

#include <algorithm>

namespace boundscope {

bool is_offered(const Pomdp& model, BeliefView belief, Index action) {
    return belief.empty() || std::ranges::any_of(belief.indices, [&](Index state) {
               return model.is_available(state, action);
           });
}

std::vector<Index> offered_actions(const Pomdp& model, BeliefView belief) {
    std::vector<Index> actions;
    for (Index action = 0; action < model.action_count(); ++action) {
        if (is_offered(model, belief, action)) actions.push_back(action);
    }
    return actions;
}

Index best_offered_action(const Pomdp& model, BeliefView belief, std::span<const double> values) {
    Index best = no_index;
    for (Index action = 0; action < model.action_count(); ++action) {
        if ((best == no_index || values[action] > values[best]) && is_offered(model, belief, action))
            best = action;
    }
    return best;
}

}  // namespace boundscope
