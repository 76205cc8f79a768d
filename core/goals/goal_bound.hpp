#pragma once

#include "core/bounds/bound.hpp"
#include "core/bounds/bound_kind.hpp"
#include "core/goals/upper/interpolator.hpp"
#include "core/model/belief_set.hpp"

namespace boundscope::goals {

/// A table's bound at any belief. An action after which no policy is sure to arrive, where one must, is worth
/// minus infinity; one that is not available is worth what the one that it copies is.
class GoalBound final : public Bound, public std::enable_shared_from_this<GoalBound> {
public:
    /// The first `member_count` rows are B. A solver's points come after them, and its kind is OTIB's.
    GoalBound(PointTable table, BoundKind kind, Index member_count);

    std::vector<double> action_values(BeliefView belief) const override;
    Backup explain(BeliefView belief, Index action) const override;
    BoundPtr at_steps(Index /*steps*/) const override { return shared_from_this(); }

private:
    class Explainer;

    PointTable table_;
    BoundKind kind_;
    Index member_count_;
    /// The points, numbered from 0.
    BeliefSet points_;
    std::vector<Index> rows_;
    std::vector<Origin> origins_;
};

}  // namespace boundscope::goals
