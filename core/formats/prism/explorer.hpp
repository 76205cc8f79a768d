#pragma once

#include "core/formats/prism/choice_model.hpp"
#include "core/formats/prism/state_store.hpp"

namespace boundscope::prism {

/// After a program's variables, a state's valuation has these flags, for the labels that every model has.
inline constexpr std::array<std::string_view, 2> built_in_labels{"init", "deadlock"};

/// All that can be reached from a program's initial state, numbered breadth first.
class StateSpace {
public:
    /// `rewards` go to the choices. Throws Fault, and may end the reading.
    StateSpace(const Program& program, const Expressions& expressions, std::span<const RewardItem> rewards,
               ReadContext& context);

    Index size() const { return states_.size(); }
    /// Its faults name the state.
    void for_each_state(const std::function<void(Index, Valuation)>& visit) const;
    /// With names, observations and labels. It can be taken once.
    ChoiceModel take_model();

private:
    class Explorer;

    void name_states();
    void observe_states();
    void label_states();
    void require_room_for_names(std::size_t count, std::size_t length) const;

    const Program& program_;
    const Expressions& expressions_;
    ReadContext& context_;
    StatePacking packing_;
    WordTable states_;
    std::vector<bool> is_deadlock_;
    ChoiceModel model_;
};

}  // namespace boundscope::prism
