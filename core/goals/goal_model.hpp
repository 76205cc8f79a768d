#pragma once

#include <cmath>
#include <limits>

#include "core/model/objective.hpp"
#include "core/model/pomdp.hpp"
#include "core/proof/open_actions.hpp"
#include "core/support/budget.hpp"

/// Bounds and solvers for objectives with a goal. docs/goals.md has the method. All values are rewards.
namespace boundscope::goals {

inline constexpr double infinite = std::numeric_limits<double>::infinity();
/// Stands in for minus infinity, where no policy arrives. Any finite number is a bound there, and needs no
/// proof of its own.
inline constexpr double hopeless = -1e120;
/// Rewards cannot add up to this, since the margins act as a discount. So a bound that is lower has a
/// positive weight on what is hopeless, whatever the policy, and is truly minus infinity.
inline double unless_hopeless(double bound) {
    return bound < -1e90 ? -infinite : bound;
}
/// No probability of the model or of a point is smaller, and no value but 0 is smaller than least_value. So
/// no product underflows, and a posterior has exactly the states that it should.
inline constexpr double least_probability = 1e-60;
inline constexpr double least_value = 1e-100;

inline double off_zero_above(double value) {
    return std::abs(value) >= least_value ? value : value > 0.0 ? least_value : 0.0;
}
inline double off_zero_below(double value) {
    return 0.0 - off_zero_above(-value);
}

/// Why the goal cannot be asked of the model, as a sentence for the user; nothing when it can.
std::optional<std::string> problem_with_goal(const Pomdp& model, const Objective& objective);

/// A posed model, with its states in the smallest blocks that a belief never spans.
class GoalModel {
public:
    GoalModel(ModelPtr posed, Objective objective, Budget& budget);

    const Pomdp& model() const { return *model_; }
    const ModelPtr& model_ptr() const { return model_; }
    const Objective& objective() const { return objective_; }
    const proof::OpenActions& open() const { return open_; }
    /// The open actions of a belief that can be reached, whose states all offer the same. It is quicker.
    void list_offered(BeliefView belief, std::vector<Index>& offered) const;
    double least_possible() const { return least_possible_; }
    /// For a posterior, which has ended in all of its states or in none.
    bool has_ended(BeliefView posterior) const { return objective_.has_ended(posterior.indices[0]); }

    /// As in Margin, with room for the checker's differences and for points that are redefined.
    double share() const { return share_; }
    double above(double value) const { return value * (value > 0.0 ? 1.0 + share_ : 1.0 - share_); }
    double below(double value) const { return value * (value > 0.0 ? 1.0 - share_ : 1.0 + share_); }
    double reward_above(BeliefView belief, Index action) const;

    Index block_count() const { return static_cast<Index>(blocks_.size()); }
    /// In ascending order. Blocks come after those that they lead to, as far as cycles allow.
    const std::vector<Index>& block(Index number) const { return blocks_[number]; }
    /// no_index for a state that has ended or cannot be reached, and for a belief that spans blocks.
    Index block_of(Index state) const { return block_of_[state]; }
    Index block_of(BeliefView belief) const;
    Index place_of(Index state) const { return places_[state]; }
    /// The belief with its states numbered by their places in their block.
    BeliefView local(BeliefView belief, std::vector<Index>& places) const;

    /// For each of the model's start beliefs, the part that has not ended, normalised. It may be empty.
    const std::vector<StartBelief>& starts() const { return starts_; }
    /// What the rest is worth, before rounding.
    double ended_start_value() const { return ended_start_value_; }

private:
    void find_blocks(Budget& budget);

    ModelPtr model_;
    Objective objective_;
    proof::OpenActions open_;
    double least_possible_;
    std::vector<std::vector<Index>> blocks_;
    std::vector<Index> block_of_;
    std::vector<Index> places_;
    std::vector<StartBelief> starts_;
    double ended_start_value_ = 0.0;
    double share_ = 0.0;
};

using GoalModelPtr = std::shared_ptr<const GoalModel>;

}  // namespace boundscope::goals
