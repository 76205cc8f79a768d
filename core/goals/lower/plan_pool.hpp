#pragma once

#include "core/goals/goal_model.hpp"
#include "core/proof/certificate.hpp"
#include "core/support/aligned_vector.hpp"

namespace boundscope::goals {

/// A plan or controller node for one block, as in a certificate: `support` is the block, and its values are
/// at most what following it earns. A plan never changes, so whatever was built on it stays true.
using Plan = proof::ControllerNode;

struct Match {
    /// no_index where no plan promises more than any policy earns.
    Index plan = no_index;
    /// Not rounded down.
    double value = 0.0;
};

/// Holds plans, and searches those that somebody holds on to. The others stay for as long as one leads to
/// them.
class PlanPool {
public:
    explicit PlanPool(const GoalModel& problem);

    const Plan& operator[](Index id) const { return plans_[id]; }
    /// Numbers for plans that are about to be set, and may lead to each other.
    Index reserve();
    void set(Index id, Plan plan);

    /// Both ignore no_index.
    void hold(Index id);
    void release(Index id);

    /// For a belief in a block. Safe from several threads.
    Match best(BeliefView belief) const;
    /// Roughly what that takes, in nanoseconds.
    double search_work(BeliefView belief) const;
    /// What a plan, or none, earns at least.
    double value_at(Index id, Index state) const {
        return id == no_index ? floor_ : (*plans_[id].values)[problem_.place_of(state)];
    }
    /// The block's best plan when all of its states are as likely, or no_index.
    Index general(Index block) const { return shelves_[block].general; }

    std::size_t size() const { return plans_.size() - free_.size(); }
    bool is_held(Index id) const { return holds_[id] > 0; }
    /// Frees the plans that no held one leads to.
    void collect();
    /// The plans that these lead to. Each of the roots is one, or no_index.
    std::vector<Index> reached_from(std::span<const Index> roots) const;

private:
    /// The held plans of a block, in tiles that lie state by state.
    struct Shelf {
        std::vector<Index> ids;
        std::vector<AlignedVector<double>> tiles;
        Index general = no_index;
        std::pair<std::size_t, double> general_score;
    };
    void write_lane(Shelf& shelf, std::size_t slot);

    const GoalModel& problem_;
    double floor_;
    std::vector<Plan> plans_;
    std::vector<Index> holds_;
    std::vector<Index> slots_;
    std::vector<Index> free_;
    std::vector<Shelf> shelves_;
};

}  // namespace boundscope::goals
