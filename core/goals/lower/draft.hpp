#pragma once

#include "core/goals/lower/plan_pool.hpp"

namespace boundscope::goals {

/// Controller nodes whose values are not known yet, and which may lead to each other in loops.
class Draft {
public:
    explicit Draft(const GoalModel& problem) : problem_(&problem) {}

    Index add(Index block, Index action);
    Index size() const { return static_cast<Index>(nodes_.size()); }
    Index block(Index node) const { return nodes_[node].support; }
    Index action(Index node) const { return nodes_[node].action; }
    /// Whether it has grown as large as is worth solving.
    bool is_full() const;

    void link(Index node, Index observation, Index next) {
        nodes_[node].successors.push_back({observation, next});
    }
    void link_to_plan(Index node, Index observation, Index plan) {
        if (plan != no_index) link(node, observation, plan | plan_mark);
    }

    /// Works out what the nodes earn, and adds them to the pool. An observation without a link leads to its
    /// block's general plan. Returns their numbers there; none if that fails. The caller must release each.
    std::vector<Index> add_to(PlanPool& pool, double& work, Budget& budget);

private:
    static constexpr Index plan_mark = Index{1} << 31U;
    void complete_links(const PlanPool& pool);

    const GoalModel* problem_;
    std::vector<Plan> nodes_;
    std::size_t value_count_ = 0;
};

/// The observations that may follow an action in a block without ending, in ascending order, each with the
/// block that it leads to.
std::vector<proof::Link> blocks_after(const GoalModel& problem, Index block, Index action);

/// What an action means in a block: the one that it copies, if that is the same in all states.
Index action_in_block(const GoalModel& problem, Index block, Index action);

}  // namespace boundscope::goals
