#pragma once

#include <memory>
#include <vector>

#include "core/model/belief.hpp"
#include "core/model/objective.hpp"

namespace boundscope {

struct PolicyLink {
    Index observation = 0;
    /// A vector, counted through the groups in order.
    Index node = 0;
};

struct AlphaVector {
    Index action = 0;
    /// One per state of its group. Shared, so that a solver can hand out its policy at once.
    std::shared_ptr<const std::vector<double>> values;
    /// In a controller only, by ascending observation.
    std::vector<PolicyLink> successors = {};
};

/// Alpha vectors that are stored over the same states only.
struct VectorGroup {
    /// In ascending order.
    std::vector<Index> states;
    std::vector<AlphaVector> vectors;
};

struct PolicyChoice {
    /// Counted through the groups in order.
    std::size_t vector = 0;
    Index action = 0;
    /// Rounded down.
    double value = 0.0;
    /// The belief's mass outside the vector's group, for which the value counts the floor.
    double uncovered = 0.0;
};

/// Takes the action of the alpha vector that is best at the belief. Values are rewards, as everywhere in
/// core.
class Policy {
public:
    /// Outside its group's states, a vector has the value `floor`. There must be at least one vector.
    Policy(Index state_count, double floor, std::vector<VectorGroup> groups);
    /// For a finite horizon, from a policy for each number of steps to go, beginning with 1. The result acts
    /// as the last.
    static Policy by_steps(std::vector<Policy> layers);

    /// A finite-state controller: each vector is a node, and says what following the links from it earns at
    /// least. Under a goal only following them is sure to arrive, since choosing anew may loop on a tie.
    /// Values and the floor may then be minus infinity, where nothing is promised. `starts` has a node for
    /// each of the model's start beliefs. Where a link is missing, nothing more than the floor was promised.
    /// Throws std::invalid_argument for a link or a start that leads to no node.
    static Policy controller(Index state_count, double floor, std::vector<VectorGroup> groups,
                             std::vector<Index> starts);
    /// Actions and links only, as a file has them. Without `starts`, they are left to whoever values it.
    static Policy bare_controller(Index state_count, std::vector<AlphaVector> nodes,
                                  std::vector<Index> starts);
    /// The same, but its values only rank the actions, as those of an upper bound do.
    Policy without_guarantee() const;

    /// Whether it earns its values.
    bool has_guarantee() const { return has_guarantee_; }
    bool is_controller() const { return is_controller_; }
    const std::vector<Index>& starts() const { return starts_; }
    /// The first node, where the controller names none for that start belief.
    Index start_node(std::size_t start) const { return start < starts_.size() ? starts_[start] : 0; }
    /// Without a link, a controller stays where it is.
    Index next_node(Index node, Index observation) const;

    std::optional<Index> horizon() const;
    /// From 1 to the horizon. A policy without one is the same for any number.
    const Policy& at_steps(Index steps) const { return layers_ ? layers_->at(steps - 1) : *this; }

    /// The best vector of the groups that share a state with the belief. Safe from several threads.
    PolicyChoice choose(BeliefView belief) const;
    /// What one vector promises at the belief.
    PolicyChoice assess(std::size_t number, BeliefView belief) const;

    Index state_count() const { return state_count_; }
    double floor() const { return floor_; }
    const std::vector<VectorGroup>& groups() const { return groups_; }
    /// Those that have the state, and a vector.
    const std::vector<Index>& groups_at(Index state) const { return groups_of_state_[state]; }
    std::size_t first_vector(Index group) const { return first_vectors_[group]; }
    Index group_of(std::size_t vector) const;
    const AlphaVector& vector(std::size_t number) const;
    std::size_t vector_count() const { return first_vectors_.back(); }
    std::size_t vector_count_in_all_steps() const;

private:
    Index state_count_;
    double floor_;
    std::vector<VectorGroup> groups_;
    std::vector<std::size_t> first_vectors_;
    std::vector<std::vector<Index>> groups_of_state_;
    std::shared_ptr<const std::vector<Policy>> layers_;
    std::vector<Index> starts_;
    bool is_controller_ = false;
    bool has_guarantee_ = true;
};

using PolicyPtr = std::shared_ptr<const Policy>;

/// Why the policy cannot be used for the objective, as a sentence for the user; nothing when it can.
/// A controller can be run under any, though its values are for one.
std::optional<std::string> policy_misfit(const Policy& policy, const Objective& objective);

}  // namespace boundscope
