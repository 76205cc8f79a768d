#pragma once

#include "core/model/objective.hpp"
#include "core/model/pomdp.hpp"

namespace boundscope::controllers {

/// Whether a controller's values are found sooner by a linear system than by sweeps. Short rows mix slowly,
/// and their systems fall into small components.
inline bool suits_linear_systems(const Pomdp& model, const Objective& objective) {
    constexpr double most_steps_for_sweeps = 150.0;
    constexpr std::size_t least_entries_for_sweeps = 3;
    constexpr Index most_states_swept_anyway = 100;
    const std::size_t entries =
        model.parts().transitions.entry_count() + model.parts().emissions.entry_count();
    const bool is_sparse = entries < least_entries_for_sweeps * model.parts().rewards.size() &&
                           model.state_count() > most_states_swept_anyway;
    return !objective.is_finite() && (is_sparse || objective.effective_steps() > most_steps_for_sweeps);
}

}  // namespace boundscope::controllers
