#pragma once

#include <functional>
#include <limits>
#include <memory>

#include "core/bounds/q_table.hpp"
#include "core/policy/policy.hpp"
#include "core/proof/certificate.hpp"
#include "core/solvers/search_tiles.hpp"

namespace boundscope {

/// An action, a plan to follow after each observation, and the alpha vector that this earns within a block.
struct Plan {
    Index block = 0;
    Index action = 0;
    /// One per branch of the block and action.
    std::vector<Index> successors;
    std::shared_ptr<std::vector<double>> values;
    /// To go. Its successors have one fewer, and at the end it has none.
    Index steps = 0;
};

/// The best plan known for a belief.
struct Match {
    Index plan = no_index;
    double value = -std::numeric_limits<double>::infinity();
};

/// The alpha vectors of a solver's lower bound. It begins with the blind policies: plan (steps x blocks +
/// block) x |A| + action. Searches see the plans that are active; others may live on as successors.
class PlanSet {
public:
    PlanSet(const BlockModel& blocks, std::span<const QTable> blind);

    const BlockModel& blocks() const { return *blocks_; }
    Index size() const { return static_cast<Index>(plans_.size()); }
    Index blind_count() const { return blind_count_; }
    const Plan& operator[](Index id) const { return plans_[id]; }
    /// Searches see a change after the next activate_only.
    Plan& edit(Index id) {
        if (id < blind_count_) blind_leaders_.clear();
        return plans_[id];
    }
    bool is_alive(Index id) const { return id != no_index && plans_[id].values; }
    /// For comparing plans.
    double value_at(Index id, BeliefView belief) const;
    /// For reporting: the same, rounded down. The second takes one plan for each start belief.
    double promised_at(Index id, BeliefView belief) const;
    double promised_at_start(std::span<const Index> starts) const;

    Index add(Plan plan);
    Index add_inactive(Plan plan);
    const SearchTiles& tiles(Index block, Index steps) const {
        return tiles_of_block_[place_of(block, steps)];
    }
    std::size_t active_count() const { return active_count_; }
    /// What floats in the tiles are multiplied by, to keep them in range.
    double scale() const { return 1.0 / blocks_->magnitude(); }
    /// The block's best plan on average: the successor for an observation that a belief rules out.
    Index best_on_average(Index block, Index steps) const {
        return best_on_average_[place_of(block, steps)].plan;
    }

    /// Activates exactly the marked plans and the blind ones.
    void activate_only(const std::vector<bool>& is_kept);
    /// Leaves only the blind plans active in one layer.
    void deactivate(Index steps);
    /// Also marks all that the marked plans lead to.
    std::vector<bool> with_successors(std::vector<bool> is_marked) const;
    /// Frees the unmarked plans, which no marked one may lead to.
    void discard_unless(const std::vector<bool>& is_marked);
    std::vector<bool> active() const;
    /// In every block, the blind plan of the action that is best overall. They give a policy a vector
    /// everywhere.
    std::vector<bool> best_blind() const;
    std::size_t entry_count(const std::vector<bool>& is_marked) const;
    /// The marked plans and their successors, each after its successors as far as cycles allow.
    std::vector<Index> successors_first(const std::vector<bool>& is_marked) const;

    /// Takes over the marked plans of a set whose vectors are certified, and returns their numbers there.
    /// They are added in that order. Its blind plans have the same links as these, so they raise them in
    /// place.
    std::vector<Index> adopt(const PlanSet& certified, const std::vector<bool>& is_marked);
    /// A copy that shares the vectors, for as long as those are not edited.
    PlanSet shared_copy() const { return *this; }
    /// One that shares only the blind plans' vectors, which are replaced and never edited.
    PlanSet snapshot() const;
    /// A copy of the blind plans, all active.
    PlanSet only_blind() const;
    /// A copy of the marked plans with values of their own, and none active.
    PlanSet detached(const std::vector<bool>& is_marked) const;
    /// The marked plans, which must include their successors, in the original model's states.
    PolicyPtr policy(const std::vector<bool>& is_marked) const;
    /// The same with their links, in order of their numbers.
    proof::Controller as_proof(const std::vector<bool>& is_marked, std::span<const Index> starts) const;
    /// Marks these plans, and all that they lead to.
    std::vector<bool> reached_from(std::span<const Index> starts) const;

private:
    PlanSet(const BlockModel* blocks, Index blind_count) : blocks_(blocks), blind_count_(blind_count) {}
    std::size_t place_of(Index block, Index steps) const {
        return std::size_t{steps} * blocks_->block_count() + block;
    }
    void activate(Index id);

    const BlockModel* blocks_;
    Index blind_count_;
    std::vector<Plan> plans_;
    std::vector<SearchTiles> tiles_of_block_;
    std::vector<Match> best_on_average_;
    /// The same among the blind plans, while all of those are in the tiles as they stand.
    std::vector<Match> blind_leaders_;
    std::size_t active_count_ = 0;
};

/// What a solver has found, for another to build on.
struct FoundPlans {
    const PlanSet& plans;
    /// One for each start belief.
    std::span<const Index> starts;
    /// The belief that a plan was made for, unless it is blind. Empty where that is lost.
    std::function<BeliefView(Index)> belief_of;
};

/// The plans that have so many steps to go.
struct PlanLayer {
    /// Implicit, for the only layer that there is without a horizon.
    PlanLayer(const PlanSet& all, Index steps_to_go = 0) : plans(all), steps(steps_to_go) {}

    const PlanSet& plans;
    Index steps;
};

}  // namespace boundscope
