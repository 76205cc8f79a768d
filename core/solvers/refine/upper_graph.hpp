#pragma once

#include <deque>

#include "core/model/belief_update.hpp"
#include "core/solvers/refine/interpolator.hpp"
#include "core/support/lists.hpp"

namespace boundscope::refine {

/// A point and an action, expanded into its posteriors.
struct Node {
    Index point = 0;
    Index action = 0;
    /// Padded.
    double reward = 0.0;
};

struct Posterior {
    /// The largest of its values, and the next action that has it.
    double value = 0.0;
    Index action = 0;
    /// The point that it has become. Its mass must then flow through that point even while older mixtures
    /// look better, or the point would never be expanded and the bound would stall.
    Index point = no_index;
    Index depth = 0;
    /// The first is the best for `action`. Without any, it is written as its unit beliefs. One is kept for as
    /// long as it is the best for some action, since the values that came from it need it for their proof.
    std::vector<Mixture> mixtures;
    /// How it is made up of its point, where that is not a unit belief.
    std::unique_ptr<Mixture> as_point;
};

/// The upper bound as a graph: nodes lead to posteriors, and their mixtures lead back to points.
/// Every value in it is a true bound, and only falls.
class UpperGraph {
public:
    UpperGraph(const BlockModel& blocks, const QTable& unit_values, const QTable& floors);

    PointTable& points() { return points_; }
    const PointTable& points() const { return points_; }

    Index node_count() const { return static_cast<Index>(nodes_.size()); }
    const Node& node(Index id) const { return nodes_[id]; }
    /// The probability of each of the node's posteriors.
    SparseView chances(Index node) const { return chances_[node]; }
    std::span<const Index> observations(Index node) const {
        return std::span(observations_).subspan(chances_.offset(node), chances_[node].size());
    }
    /// no_index if it has not been expanded.
    Index expanded_node(Index point, Index action) const;
    /// Expands it when it is first asked for.
    Index node_for(Index point, Index action);

    Index posterior_count() const { return beliefs_.size(); }
    const Posterior& posterior(Index id) const { return posteriors_[id]; }
    BeliefView belief(Index posterior) const { return beliefs_[posterior]; }
    /// The rows that the posterior's value rests on.
    SparseView weights(Index posterior) const;
    Index intern(BeliefView belief, Index depth);

    /// Lowers the posterior by its mixtures. Safe from several threads for different posteriors.
    void refresh(Index id);
    /// Solves for its best next action, and for a few more while the best changes. Safe in the same way.
    void reweigh(Index id, Interpolator& interpolator, double resolution);
    /// Lowers Q at the node by its posteriors' values.
    void back_up(Index node);
    /// Makes the posterior a point, without the lightest states that add up to `dropped_mass`. Returns its
    /// row.
    Index promote(Index id, double dropped_mass, Interpolator& interpolator);
    /// The mixtures of earlier points that an added point took its first values from. Later ones are not
    /// passed on to it: they could form a circle, which has no discount, and which a proof could not tell
    /// from a false one.
    std::span<const SparseVector> first_mixtures(Index row) const {
        return first_mixtures_[row - points_.added_row(0)];
    }
    Index depth_of_point(Index row) const { return row < point_depths_.size() ? point_depths_[row] : 0; }

private:
    /// Lowers the posterior by its first `count` mixtures, whose values it returns, and moves none.
    std::span<const double> lower_by_mixtures(Index id, std::size_t count);
    void keep_best_mixtures(Index id);
    void give_first_values(Index row, const Posterior& posterior, double share, Interpolator& interpolator);

    PointTable points_;
    BeliefUpdater updater_;
    std::vector<Node> nodes_;
    SparseRows chances_;
    std::vector<Index> observations_;
    Lists<SparseVector> first_mixtures_;
    std::vector<Index> node_ids_;
    std::vector<Index> point_depths_;
    BeliefSet beliefs_;
    std::deque<Posterior> posteriors_;
    QTable posterior_values_;
};

}  // namespace boundscope::refine
