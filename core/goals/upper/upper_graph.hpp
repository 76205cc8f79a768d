#pragma once

#include "core/goals/upper/interpolator.hpp"
#include "core/model/belief_set.hpp"
#include "core/model/belief_update.hpp"
#include "core/support/lists.hpp"

namespace boundscope::goals {

struct Branch {
    Index observation = 0;
    Index posterior = 0;
    double probability = 0.0;
};

/// A row and an action, expanded into its posteriors.
struct Node {
    Index row = 0;
    Index action = 0;
    Index first_branch = 0;
    Index branch_count = 0;
    /// Padded, with the terminal values of the states that it may end in.
    double reward = 0.0;
    bool may_end = false;
    bool is_paid = false;
};

struct Posterior {
    Index belief = 0;
    /// At least what the lowest mixture gives for each open action. It only falls.
    double value = infinite;
    /// Besides its own states, which are always one. If it has a point, the first is that point's.
    std::vector<Mixture> mixtures = {};
    /// The row that it is, or is but for light states; and whether there are none of those.
    Index point = no_index;
    bool is_whole_point = false;
    /// The best next action when it was last valued, or no_index.
    Index action = no_index;
};

struct Valuation {
    double value = hopeless;
    Index action = no_index;
    /// Its place in the posterior's list, or no_index for the posterior's own states.
    Index mixture = no_index;
};

/// Belief points, their posteriors, and the mixtures that lead from those back to points. At every moment
/// each value is at least its padded backup, or the best way out of a loop that it is on, so that the checker
/// accepts the table. Posterior s is the unit belief of state s.
///
/// A state's action that is not expanded reveals the next state, as in QMDP. A point's is worth what it is
/// for the point's states.
class UpperGraph {
public:
    explicit UpperGraph(GoalModelPtr problem);

    const GoalModel& problem() const { return table_.problem(); }
    const PointTable& table() const { return table_; }
    PointTable& table() { return table_; }

    Index posterior_count() const { return static_cast<Index>(posteriors_.size()); }
    const Posterior& posterior(Index id) const { return posteriors_[id]; }
    BeliefView belief(Index id) const { return beliefs_[posteriors_[id].belief]; }
    std::span<const Index> open_actions(Index id) const {
        return open_[beliefs_.support_of(posteriors_[id].belief)];
    }
    /// For each start belief, or no_index where it has ended.
    const std::vector<Index>& starts() const { return starts_; }
    double start_value() const;

    const std::vector<Node>& nodes() const { return nodes_; }
    /// Null if it is not expanded. Valid until another is.
    const Node* node(Index row, Index action) const {
        const Index id = node_ids_[table_.place(row, action)];
        return id == no_index ? nullptr : &nodes_[id];
    }
    std::span<const Branch> branches(const Node& node) const {
        return std::span(branches_).subspan(node.first_branch, node.branch_count);
    }
    /// Unless it `shares` them, it has posteriors of its own, whose mixtures no other node sees.
    const Node& expand(Index row, Index action, bool shares = true);

    Index row_of(BeliefView belief) const {
        const std::optional<Index> known = beliefs_.find(belief);
        return known ? rows_[*known] : no_index;
    }
    /// The row for a belief, which is made if there is none; or no_index if it cannot be one.
    Index add_point(BeliefView belief);
    /// Gives a posterior its point, without the states below `light` of its likeliest. False if that is none,
    /// or the one that it has.
    bool give_point(Index id, double light);

    SparseView weights(Index id, Index mixture) const {
        return mixture == no_index ? belief(id) : posteriors_[id].mixtures[mixture].view();
    }
    /// The lowest mixture for an action. Its point wins a tie, since only that can close a loop.
    Valuation valuation(Index id, Index action) const;
    Valuation valuation(Index id) const;

    /// These three touch only that posterior, so threads may work on different ones.
    void add_mixture(Index id, Mixture mixture);
    void drop_unused_mixtures(Index id);
    void revalue(Index id);
    void revalue(const Node& node);
    void set_value(Index id, double value, Index action) {
        posteriors_[id].value = std::min(posteriors_[id].value, value);
        posteriors_[id].action = action;
    }

    /// Of expanding, roughly in nanoseconds.
    double work() const { return work_; }

private:
    Index intern(BeliefView belief);
    Index add_posterior(BeliefView belief, bool is_shared);
    void set_point(Index id, Index row, bool is_whole);

    PointTable table_;
    BeliefSet beliefs_;
    /// By support.
    Lists<Index> open_;
    /// By belief.
    std::vector<Index> rows_;
    std::vector<Index> shared_posteriors_;

    std::vector<Posterior> posteriors_;
    std::vector<Index> starts_;
    std::vector<Index> node_ids_;
    std::vector<Node> nodes_;
    std::vector<Branch> branches_;
    BeliefUpdater updater_;
    double work_ = 0.0;
};

}  // namespace boundscope::goals
