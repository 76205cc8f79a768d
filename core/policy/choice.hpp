#pragma once

#include "core/model/pomdp.hpp"
#include "core/policy/policy.hpp"

/// Using a policy where states may end the episode, and actions may be unavailable.
namespace boundscope {

/// Whether, under a goal, all of the belief's states end the episode.
bool has_ended(const Objective& objective, BeliefView belief);
/// "arrived" or "failed", for a belief that has ended; "ended" if it may be either.
std::string ending_text(const Objective& objective, BeliefView belief);

/// As Policy::choose and Policy::assess, but a state that has ended counts for its terminal value.
PolicyChoice choose_under(const Objective& objective, const Policy& policy, BeliefView belief);
PolicyChoice assess_under(const Objective& objective, const Policy& policy, std::size_t vector,
                          BeliefView belief);

/// The action itself if one of the belief's states offers it, and otherwise what is taken in its place.
Index action_taken_at(const Pomdp& model, BeliefView belief, Index action);

/// Without those that posing adds for the end of an episode. They come first.
Index own_observation_count(const Pomdp& model);

}  // namespace boundscope
