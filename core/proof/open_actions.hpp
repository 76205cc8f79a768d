#pragma once

#include "core/model/objective.hpp"
#include "core/model/pomdp.hpp"

namespace boundscope::proof {

/// The actions that an upper bound under a goal has to consider. An action is closed where it only copies
/// another. Where policies must arrive, it is also closed if it is unsafe in one of the states: if it may
/// lead to a state from which even an agent that sees the state cannot almost surely arrive.
class OpenActions {
public:
    OpenActions(const Pomdp& model, const Objective& objective);

    bool is_safe(Index state, Index action) const {
        return is_safe_[std::size_t{action} * model_.state_count() + state];
    }
    /// For a belief on these states, of which none has ended.
    void list(std::span<const Index> states, std::vector<Index>& open) const;

private:
    const Pomdp& model_;
    /// Laid out like the rows of the transitions.
    std::vector<bool> is_safe_;
};

}  // namespace boundscope::proof
