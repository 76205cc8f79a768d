#pragma once

#include "core/goals/goal_model.hpp"
#include "core/support/aligned_vector.hpp"

namespace boundscope::goals {

struct Match {
    /// no_index where no plan promises more than any policy earns.
    Index plan = no_index;
    /// Not rounded down.
    double value = 0.0;
};

/// The values of plans, block by block, in tiles that lie state by state. A copy can be searched while the
/// plans change.
class PlanShelves {
public:
    explicit PlanShelves(const GoalModel& problem) : problem_(&problem), shelves_(problem.block_count()) {}

    void add(Index block, Index id, std::span<const double> values);
    void remove(Index block, Index id);
    std::vector<Index> ids() const;

    /// For a belief in a block. Safe from several threads.
    Match best(BeliefView belief) const;
    /// Roughly what that takes, in nanoseconds.
    double search_work(BeliefView belief) const;

private:
    struct Shelf {
        std::vector<Index> ids;
        std::vector<AlignedVector<double>> tiles;
    };

    const GoalModel* problem_;
    std::vector<Shelf> shelves_;
    /// By id.
    std::vector<Index> slots_;
};

}  // namespace boundscope::goals
