#pragma once

#include <deque>

#include "core/solvers/block_updater.hpp"
#include "core/solvers/refine/interpolator.hpp"
#include "core/support/lists.hpp"

namespace boundscope::refine {

/// A point and an action, expanded into its posteriors.
struct Node {
    Index point = 0;
    Index action = 0;
    /// Padded.
    double reward = 0.0;
    /// The most steps to go with which mass has come here.
    Index most_steps = 0;
};

struct Posterior {
    /// The point that it has become. Its mass must then flow through that point even while older mixtures
    /// look better, or the point would never be expanded and the bound would stall.
    Index point = no_index;
    Index depth = 0;
    /// Without any, it is written as its unit beliefs. One is kept for as long as a value rests on it, since
    /// a proof needs it.
    std::vector<Mixture> mixtures;
    /// How it is made up of its point, where that is not a unit belief.
    std::unique_ptr<Mixture> as_point;
};

/// What a posterior is worth with some steps to go, and why.
struct Valuation {
    double value = 0.0;
    /// The best next action, and the mixture that mass follows for it; null for the unit beliefs.
    Index action = 0;
    const Mixture* mixture = nullptr;
};

/// The mass that has come to a row of the table with so many steps to go.
struct Visit {
    Index row = 0;
    Index steps = 0;
    double mass = 0.0;
    Index node = no_index;
};

/// Where mass has last gone.
struct Busy {
    std::span<const Index> nodes;
    /// With a horizon, by falling steps to go.
    std::span<const Visit> visits;
};

/// The upper bound as a graph: nodes lead to posteriors, and their mixtures lead back to points. The graph is
/// the same for any steps to go; how values pass through it depends on the objective. Every value is a true
/// bound, and only falls.
class UpperGraph {
public:
    virtual ~UpperGraph() = default;

    PointTable& points() { return points_; }
    const PointTable& points() const { return points_; }

    Index node_count() const { return static_cast<Index>(nodes_.size()); }
    const Node& node(Index id) const { return nodes_[id]; }
    /// The probability of each of the node's posteriors.
    SparseView chances(Index node) const { return chances_[node]; }
    std::span<const Index> observations(Index node) const {
        return std::span(observations_).subspan(chances_.offset(node), chances_[node].size());
    }
    /// It is backed up a little beyond where mass has met it, so that mixtures there can come to use it.
    Index last_layer_of(const Node& node) const;
    /// no_index if it has not been expanded.
    Index expanded_node(Index point, Index action) const;
    /// Expands it when it is first asked for.
    Index node_for(Index point, Index action, Index steps);
    /// Of all expansions so far.
    double expansion_work() const { return expansion_work_; }

    Index posterior_count() const { return beliefs_.size(); }
    const Posterior& posterior(Index id) const { return posteriors_[id]; }
    BeliefView belief(Index posterior) const { return beliefs_[posterior]; }
    /// The rows that a valuation of the posterior rests on.
    SparseView weights(Index posterior, const Valuation& valuation) const {
        return valuation.mixture != nullptr ? valuation.mixture->weights.view() : beliefs_[posterior];
    }
    /// A mixture's entries are three pointers away, and waiting for them would take most of a sweep. This
    /// asks for each link a few posteriors ahead: for their first `count` mixtures that are not idle in
    /// `layers`.
    void prefetch(std::span<const Index> coming, std::size_t count, std::uint64_t layers = 0) const;
    Index intern(BeliefView belief, Index depth);

    /// Whether the posterior has no point, or one that lacks far more of it than `dropped_mass`.
    bool wants_point(Index id, double dropped_mass) const;
    /// Makes the posterior a point, without the lightest states that add up to `dropped_mass`. Returns its
    /// row. `resolution` is as in Interpolator::solve.
    Index promote(Index id, double dropped_mass, double resolution, Interpolator& interpolator);
    /// Sends the mass of a posterior that is no point along this mixture, until it is released.
    void guide(Index id, Mixture mixture);
    void release(Index id);
    /// The mixtures of earlier points that an added point took its first values from. Later ones are not
    /// passed on to it: they could form a circle, which has no discount, and which a proof could not tell
    /// from a false one.
    std::span<const Mixture> first_mixtures(Index row) const {
        return first_mixtures_[row - points_.added_row(0)];
    }
    /// Lowers each added point by those, as the earlier points now stand. That spares the expansion of
    /// actions which are no good there. Returns its work.
    double renew_first_values(Budget& budget);
    Index depth_of_point(Index row) const { return row < point_depths_.size() ? point_depths_[row] : 0; }

    /// The next three are safe from several threads, for different posteriors.
    virtual Valuation valuation(Index id, Index steps) const = 0;
    /// Takes note of the points' present values.
    virtual void refresh(Index id) = 0;
    /// Solves a program for its best next action.
    virtual void reweigh(Index id, Index steps, Interpolator& interpolator, double resolution) = 0;

    /// Lowers Q by the posteriors' values: at least at the nodes that are `busy`, or with `is_thorough`
    /// at all. `starts` are the posteriors whose values are reported. Returns its work.
    virtual double sweep(Busy busy, bool is_thorough, std::span<const Index> starts, Budget& budget) = 0;
    /// Keeps only what a proof of the posterior's values needs.
    virtual void thin_out(Index /*id*/) {}
    /// The mixtures that a proof of the posterior's values needs.
    virtual void list_needed(Index id, std::vector<const Mixture*>& needed) const;

protected:
    explicit UpperGraph(PointTable points);

    /// Called once for each, in order.
    virtual void welcome(Index posterior) = 0;
    Posterior& edit(Index id) { return posteriors_[id]; }

private:
    void lower_by(Index row, const Mixture& mixture, std::vector<double>& scratch);
    void give_first_values(Index row, const Posterior& posterior, double share, double resolution,
                           Interpolator& interpolator);

    PointTable points_;
    BlockUpdater updater_;
    std::vector<Node> nodes_;
    SparseRows chances_;
    std::vector<Index> observations_;
    Lists<Mixture> first_mixtures_;
    std::vector<Index> node_ids_;
    std::vector<Index> point_depths_;
    BeliefSet beliefs_;
    std::deque<Posterior> posteriors_;
    double expansion_work_ = 0.0;
};

/// Each posterior remembers its values, which sweeps lower round the graph's cycles.
std::unique_ptr<UpperGraph> make_cyclic_graph(PointTable points);
/// For a finite horizon. A sweep works out every layer from the one below, so one mixture serves them all.
std::unique_ptr<UpperGraph> make_layered_graph(PointTable points);

}  // namespace boundscope::refine
