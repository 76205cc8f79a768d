#include "core/proof/open_actions.hpp"

#include <algorithm>

#include "core/model/transposed.hpp"

namespace boundscope::proof {
namespace {

/// Rules out the states that cannot reach the goal by safe actions, and the actions that may lead to those,
/// until neither is left.
class SafetySearch {
public:
    SafetySearch(const Pomdp& model, const Goal& goal, std::vector<bool>& is_safe)
        : goal_(goal),
          states_(model.state_count()),
          sources_(model.parts().transitions, states_),
          is_safe_(is_safe),
          moving_counts_(states_, 0),
          is_lost_(states_, false) {
        for (Index row = 0; row < is_safe.size(); ++row) {
            const SparseView next = model.parts().transitions[row];
            const bool moves_on = next.size() > 1 || next.indices[0] != row % states_;
            if (moves_on) ++moving_counts_[row % states_];
        }
    }

    void run() {
        for (bool has_changed = true; has_changed;) {
            has_changed = false;
            const std::vector<bool> arrives = arriving_states();
            for (Index state = 0; state < states_; ++state) {
                if (arrives[state] || is_lost_[state]) continue;
                rule_out(state);
                has_changed = true;
            }
        }
    }

private:
    std::vector<bool> arriving_states() const {
        std::vector<bool> arrives(states_, false);
        std::vector<Index> found = goal_.reach;
        for (const Index state : found) arrives[state] = true;
        for (std::size_t i = 0; i < found.size(); ++i) {
            for (const Index row : sources_[found[i]]) {
                if (!is_safe_[row] || arrives[row % states_]) continue;
                arrives[row % states_] = true;
                found.push_back(row % states_);
            }
        }
        return arrives;
    }

    /// Also rules out each state that is left with nothing but staying where it is.
    void rule_out(Index first) {
        for (std::vector<Index> lost{first}; !lost.empty();) {
            const Index state = lost.back();
            lost.pop_back();
            is_lost_[state] = true;
            for (std::size_t row = state; row < is_safe_.size(); row += states_) is_safe_[row] = false;
            for (const Index row : sources_[state]) {
                if (!is_safe_[row]) continue;
                is_safe_[row] = false;
                const bool is_stranded = --moving_counts_[row % states_] == 0;
                if (is_stranded && !std::ranges::binary_search(goal_.reach, row % states_))
                    lost.push_back(row % states_);
            }
        }
    }

    const Goal& goal_;
    Index states_;
    Transposed sources_;
    std::vector<bool>& is_safe_;
    /// By state: its safe actions that may lead elsewhere.
    std::vector<Index> moving_counts_;
    std::vector<bool> is_lost_;
};

}  // namespace

OpenActions::OpenActions(const Pomdp& model, const Objective& objective)
    : model_(model), is_safe_(model.parts().rewards.size(), true) {
    if (objective.value_of_missing() < 0.0) SafetySearch(model, objective.goal(), is_safe_).run();
}

void OpenActions::list(std::span<const Index> states, std::vector<Index>& open) const {
    open.clear();
    for (Index action = 0; action < model_.action_count(); ++action) {
        const Index taken = model_.action_taken(states.front(), action);
        const auto takes_the_same = [&](Index state) { return model_.action_taken(state, action) == taken; };
        if (taken != action && std::ranges::all_of(states, takes_the_same)) continue;
        if (std::ranges::all_of(states, [&](Index state) { return is_safe(state, action); }))
            open.push_back(action);
    }
}

}  // namespace boundscope::proof
