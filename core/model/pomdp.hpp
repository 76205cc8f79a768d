#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "core/model/belief.hpp"
#include "core/model/goal.hpp"
#include "core/model/names.hpp"
#include "core/model/state_map.hpp"

namespace boundscope {

enum class ValueKind { Reward, Cost };

/// One of the beliefs that an episode may begin with. The agent knows which before it acts.
struct StartBelief {
    double weight = 1.0;
    Belief belief;
};

struct PomdpParts {
    Names states;
    Names actions;
    Names observations;
    /// As the file gives it: it may be missing, or 1.
    std::optional<double> discount;
    ValueKind values = ValueKind::Reward;
    /// Row action x |S| + state: the distribution of the next state.
    SparseRows transitions;
    /// Row action x |S| + next state: the distribution of the observation.
    SparseRows emissions;
    /// Entry state x |A| + action: the expected reward. Costs are stored negated.
    std::vector<double> rewards;
    std::vector<StartBelief> start;
    /// How many joint values the fully observed variables take. A state is then numbered
    /// visible value x (|S| / visible_count) + hidden value.
    Index visible_count = 1;
    std::optional<StateMap> map;
    /// Whether other tools see the fully observed variables in the model's file, and split policies by them.
    bool declares_visible = false;
    /// As the file gives it.
    std::optional<Index> horizon;
    /// The question that came with the file. The rewards and their kind are then those that it asks about.
    std::optional<Goal> goal;
    /// Whether `posed` made it, for that goal.
    bool is_posed = false;
    /// Empty, or laid out like the rewards. States that share an observation must offer the same actions. The
    /// row and the reward of an action that is not offered copy those of the state's first that is. So taking
    /// it means taking that one, and no value changes under any objective.
    std::vector<bool> unavailable;
    std::vector<StateLabel> labels;
};

/// The start as one distribution, before any fully observed variable is seen.
Belief mixed_start_of(const PomdpParts& parts);

/// What the rounding of a backup depends on.
struct RowShapes {
    std::size_t widest_transition = 0;
    std::size_t widest_emission = 0;
    /// The furthest from 1 that a row, a start belief or the start's weights sum to.
    double largest_defect = 0.0;
};

/// An immutable sparse model. Core always maximises reward. Each distribution stands for itself divided by
/// its exact sum.
class Pomdp {
public:
    /// Throws std::invalid_argument unless the sizes agree and every row is a distribution of positive
    /// entries, normalised up to rounding. Readers report such faults first, with their place.
    explicit Pomdp(PomdpParts parts);

    Index state_count() const { return parts_.states.size(); }
    Index action_count() const { return parts_.actions.size(); }
    Index observation_count() const { return parts_.observations.size(); }
    const Names& states() const { return parts_.states; }
    const Names& actions() const { return parts_.actions; }
    const Names& observations() const { return parts_.observations; }
    std::optional<double> discount() const { return parts_.discount; }
    std::optional<Index> horizon() const { return parts_.horizon; }
    const std::optional<Goal>& goal() const { return parts_.goal; }
    ValueKind values() const { return parts_.values; }
    const std::vector<StartBelief>& start() const { return parts_.start; }
    Belief mixed_start() const { return mixed_start_of(parts_); }
    const std::optional<StateMap>& map() const { return parts_.map; }
    const PomdpParts& parts() const { return parts_; }

    SparseView transition(Index state, Index action) const {
        return parts_.transitions[std::size_t{action} * state_count() + state];
    }
    SparseView emission(Index action, Index next_state) const {
        return parts_.emissions[std::size_t{action} * state_count() + next_state];
    }
    double reward(Index state, Index action) const {
        return parts_.rewards[std::size_t{state} * action_count() + action];
    }
    bool is_available(Index state, Index action) const {
        return parts_.unavailable.empty() ||
               !parts_.unavailable[std::size_t{state} * action_count() + action];
    }
    /// What taking the action there means: itself, or the first that is available.
    Index action_taken(Index state, Index action) const;
    /// The pairs of a state and an action that is available there.
    std::size_t choice_count() const;
    double expected_reward(BeliefView belief, Index action) const;
    double min_reward() const { return min_reward_; }
    double max_reward() const { return max_reward_; }
    const RowShapes& row_shapes() const { return row_shapes_; }

    /// A reward or value as the file means it: the one place where costs get their sign back.
    double in_file_terms(double value) const { return values() == ValueKind::Cost ? 0.0 - value : value; }
    std::size_t byte_count() const;

private:
    PomdpParts parts_;
    RowShapes row_shapes_;
    double min_reward_ = 0.0;
    double max_reward_ = 0.0;
};

using ModelPtr = std::shared_ptr<const Pomdp>;

}  // namespace boundscope
