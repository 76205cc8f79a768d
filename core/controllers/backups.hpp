#pragma once

#include "core/controllers/estimator.hpp"
#include "core/model/belief_update.hpp"
#include "core/support/aligned_vector.hpp"

namespace boundscope::controllers {

/// The masses with which a node is entered, for each stage. They need not sum to 1.
using StagedBelief = std::vector<SparseVector>;

/// An action and links, and what they would earn by the draft's values.
struct Plan {
    Index action = 0;
    std::vector<Index> links;
    double value = -std::numeric_limits<double>::infinity();
};

/// A link that is used. The start's come from no node, and are told apart by their start belief.
struct Edge {
    Index from = no_index;
    Index key = 0;
    double mass = 0.0;
    Index to = 0;
    /// The best other node, and what it would lose to go there.
    Index alternative = 0;
    double loss = 0.0;
};

/// Bellman backups on a draft's estimates. They ignore that a change moves the masses, so a gain is only a
/// proposal.
class Backups {
public:
    Backups(const Pomdp& model, const Objective& objective, const Estimator& estimator);

    /// All else is about this draft, as it is now.
    void look_at(const Draft& draft);

    StagedBelief belief_at(Index node) const;
    StagedBelief belief_after(const Edge& edge);
    /// What the node's own action and links earn.
    double value_of(const DraftNode& node, const StagedBelief& belief);
    /// The node's links stay where no others are better. With an `excluded` action, of the others only.
    Plan best_plan(const DraftNode& node, const StagedBelief& belief, Index excluded = no_index);
    Index best_start(std::size_t start) const;
    std::vector<Edge> edges();

private:
    /// Returns the reward, and fills the scores of each observation that can follow.
    double look_ahead(const StagedBelief& belief, Index action);
    std::span<const double> scores_of(std::size_t seen) const {
        return {&scores_[seen * width_], draft_->size()};
    }
    std::vector<double> start_scores(std::size_t start) const;
    bool is_offered(const StagedBelief& belief, Index action) const;

    const Pomdp& model_;
    const Objective& objective_;
    const Estimator& estimator_;
    BeliefUpdater updater_;
    const Draft* draft_ = nullptr;
    /// By slice, state and node, in rows of `width_`.
    AlignedVector<double> values_;
    std::size_t width_ = 0;

    /// The last look ahead's observations, each with its mass and a row of what each node would earn.
    std::vector<Index> seen_;
    std::vector<Index> places_;
    std::vector<double> masses_;
    std::vector<double> scores_;
    std::vector<double> row_;
};

}  // namespace boundscope::controllers
