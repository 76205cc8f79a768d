#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "core/model/objective.hpp"
#include "core/model/pomdp.hpp"

namespace boundscope {

/// Where a member of the point set B comes from.
struct Origin {
    enum class Kind { Unit, Start, OneStep, SolverPoint };
    Kind kind = Kind::Unit;
    /// Unit and OneStep: the state. Start: its place in the model's list. SolverPoint: its number.
    Index state = 0;
    /// OneStep only.
    Index action = 0;
    Index observation = 0;
};

/// One of the beliefs that a posterior is written as a mixture of.
struct MixtureMember {
    Origin origin;
    Belief belief;
    double weight = 0.0;
    /// Q(belief, the branch's next action).
    double value = 0.0;
};

/// One thing that the agent may learn after acting. It is worth the weighted sum of its members' values.
struct BackupBranch {
    /// FIB reveals the state that was acted in, and QMDP the next state.
    std::optional<Index> revealed_state;
    /// QMDP has no use for it.
    std::optional<Index> observation;
    double probability = 0.0;
    Belief posterior;
    Index next_action = 0;
    double value = 0.0;
    std::vector<MixtureMember> members;
};

/// value = reward + discount x the sum over branches of probability x value.
struct Backup {
    Index action = 0;
    double reward = 0.0;
    double discount = 0.0;
    double value = 0.0;
    std::vector<BackupBranch> branches;
};

/// An upper bound on the optimal reward at every belief. Immutable, and safe from several threads.
/// A call may solve linear programs, so the window makes none from its GUI thread.
class Bound {
public:
    virtual ~Bound() = default;

    /// Per action, a bound on taking it first and acting optimally afterwards.
    virtual std::vector<double> action_values(BeliefView belief) const = 0;
    /// One backup, opened up. Its value is that of action_values within the run's precision, and can be
    /// lower after a run that stopped early.
    virtual Backup explain(BeliefView belief, Index action) const = 0;
    /// With a horizon, this is the bound for all of it, and these are the bounds for fewer steps to go.
    /// Without one, the only number is 0.
    virtual std::shared_ptr<const Bound> at_steps(Index steps) const = 0;

    /// The largest of the action values.
    double value(BeliefView belief) const;
};

using BoundPtr = std::shared_ptr<const Bound>;

}  // namespace boundscope
