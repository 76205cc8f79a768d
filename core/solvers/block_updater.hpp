#pragma once

#include "core/model/belief_update.hpp"
#include "core/solvers/block_model.hpp"

namespace boundscope {

/// What may follow one belief and action: the observations of positive probability, in ascending order.
class BlockOutcomes {
public:
    std::size_t size() const { return outcomes_.size(); }
    Index observation(std::size_t outcome) const { return outcomes_[outcome].observation; }
    double probability(std::size_t outcome) const { return outcomes_[outcome].probability; }
    BeliefView posterior(std::size_t outcome) const { return outcomes_[outcome].posterior; }

private:
    friend class BlockUpdater;
    struct Outcome {
        Index observation = 0;
        double probability = 0.0;
        BeliefView posterior;
    };
    std::vector<Outcome> outcomes_;
};

/// Bayes' rule for a belief inside a block. It goes by observation through the block's likelihoods, in plain
/// loops, where BeliefUpdater must sort every entry into its place. Each thread needs its own.
class BlockUpdater {
public:
    explicit BlockUpdater(const BlockModel& blocks);

    /// The result is valid until the next call.
    const BlockOutcomes& outcomes(BeliefView belief, Index action);
    /// The posterior after one observation; empty if that cannot happen.
    Belief after(BeliefView belief, Index action, Index observation);

    /// As Solver::work.
    std::uint64_t work() const { return work_; }

private:
    /// Also leaves it in next_masses_, until `forget`.
    BeliefView predict(BeliefView belief, Index action);
    void forget(BeliefView predicted);
    /// Adds the outcome, if it can happen, from place `first` of the arrays on. Returns its size.
    std::size_t condition(BeliefView predicted, const Branch& branch, std::size_t first);
    void make_room(std::size_t entries);

    const BlockModel* blocks_;
    /// For a small belief in a block that has many short lists.
    BeliefUpdater by_entries_;
    std::vector<double> next_masses_;
    Belief predicted_;
    std::vector<Index> states_;
    std::vector<double> masses_;
    BlockOutcomes outcomes_;
    std::uint64_t work_ = 0;
};

}  // namespace boundscope
