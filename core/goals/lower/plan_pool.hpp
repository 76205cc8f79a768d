#pragma once

#include "core/goals/lower/plan_shelves.hpp"
#include "core/proof/certificate.hpp"

namespace boundscope::goals {

/// A plan or controller node for one block, as in a certificate: `support` is the block, and its values are
/// at most what following it earns. A plan never changes, so whatever was built on it stays true.
using Plan = proof::ControllerNode;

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

    const PlanShelves& shelves() const { return shelves_; }
    Match best(BeliefView belief) const { return shelves_.best(belief); }
    double search_work(BeliefView belief) const { return shelves_.search_work(belief); }
    /// What a plan, or none, earns at least.
    double value_at(Index id, Index state) const {
        return id == no_index ? problem_.least_possible() : (*plans_[id].values)[problem_.place_of(state)];
    }
    /// The block's best plan when all of its states are as likely, or no_index.
    Index general(Index block) const { return generals_[block].plan; }

    std::size_t size() const { return plans_.size() - free_.size(); }
    /// Frees the plans that no held one leads to.
    void collect();
    /// The plans that these lead to. Each of the roots is one, or no_index.
    std::vector<Index> reached_from(std::span<const Index> roots) const;

private:
    struct General {
        Index plan = no_index;
        std::pair<std::size_t, double> score;
    };

    const GoalModel& problem_;
    std::vector<Plan> plans_;
    std::vector<Index> holds_;
    std::vector<Index> free_;
    PlanShelves shelves_;
    std::vector<General> generals_;
};

}  // namespace boundscope::goals
