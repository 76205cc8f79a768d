#pragma once

#include <memory>
#include <optional>

#include "core/bounds/table_bound.hpp"
#include "core/model/margin.hpp"
#include "core/support/budget.hpp"
#include "core/support/hash_index.hpp"

namespace boundscope {

struct Block {
    Index first = 0;
    Index size = 0;
};

/// One observation that may follow an action from a block.
struct Branch {
    Index observation = 0;
    /// The block that the posterior lies in.
    Index block = 0;
    /// Where its likelihoods are, among the long lists or among the short ones.
    Index list = 0;
    bool is_long = false;
};

/// The model as the solvers see it: only its reachable states, renumbered so that every belief that can arise
/// lies in one block of consecutive states. Vectors and points are stored per block, which in RockSample
/// (7,8) is 256 states out of 12,545. A start belief that spans blocks gets a block of copies of its states.
class BlockModel {
public:
    /// For the bound's model and objective. Null when the budget ends.
    static std::unique_ptr<const BlockModel> build(const TableBound& bound, Budget& budget);
    BlockModel(ModelPtr original, Objective objective)
        : original_(std::move(original)), objective_(std::move(objective)) {}

    /// The same states and blocks, for an agent who does not tell the observations of a group apart. Its
    /// plans are plans for this model, which must outlive it. Null where there are too few observations for
    /// that to pay, or the budget ends.
    std::unique_ptr<const BlockModel> with_grouped_observations(Budget& budget) const;
    /// The model with all observations, which may be this one.
    const BlockModel& ungrouped() const { return ungrouped_ != nullptr ? *ungrouped_ : *this; }
    /// The observation of this model that one of those is taken for.
    Index group_of(Index action, Index observation) const {
        return groups_.empty() ? observation : groups_[action][observation];
    }

    const Pomdp& model() const { return *model_; }
    const Pomdp& original_model() const { return *original_; }
    const Objective& objective() const { return objective_; }
    /// For any belief inside a block.
    const Margin& margin() const { return *margin_; }
    /// No policy is worth less anywhere, in the original model too.
    double floor(Index steps) const { return floors_[steps]; }

    /// The next three only steer searches. No value is larger in size than `extreme`, and those that good
    /// policies meet are no larger than `magnitude`.
    double extreme() const { return extreme_; }
    double magnitude() const { return magnitude_; }
    /// Whether the discount is too near 1 for sweeps.
    bool needs_settling() const;

    /// The most entries that the posteriors of one belief and action can have together.
    std::size_t widest_step() const { return widest_step_; }

    Index block_count() const { return static_cast<Index>(blocks_.size()); }
    Block block(Index number) const { return blocks_[number]; }
    Index block_of(BeliefView belief) const { return block_of_[belief.indices.front()]; }
    Index block_of_state(Index state) const { return block_of_[state]; }

    Index original_state_count() const { return static_cast<Index>(renumbered_.size()); }
    Index original(Index state) const { return originals_[state]; }
    Belief to_original(BeliefView belief) const;
    /// Nothing unless the belief lies in one block.
    std::optional<Belief> from_original(BeliefView belief) const;

    /// In ascending order of observation.
    std::span<const Branch> branches(Index block, Index action) const {
        const std::size_t step = step_of(block, action);
        return std::span(branches_).subspan(first_branches_[step],
                                            first_branches_[step + 1] - first_branches_[step]);
    }
    /// The observation's chance in each next state. A long list has all states of the branch's block.
    SparseView likelihoods(const Branch& branch) const {
        if (!branch.is_long) return short_lists_[branch.list];
        const std::span<const double> values = long_lists_[branch.list];
        return {std::span(all_states_).subspan(blocks_[branch.block].first, values.size()), values};
    }

private:
    std::size_t step_of(Index block, Index action) const {
        return std::size_t{block} * model_->action_count() + action;
    }
    void append_block(const std::vector<Index>& states, bool is_copy);
    std::vector<StartBelief> place_start(const Pomdp& original);
    bool copy_tables(const Pomdp& original, PomdpParts& parts, Budget& budget) const;
    void measure_values(const QTable& uppers);
    bool list_branches(Budget& budget);
    void append_branch(Index observation, const SparseVector& likelihoods);
    bool keeps_numbers() const;

    ModelPtr original_;
    Objective objective_;
    /// The original itself, where no state has a new number.
    ModelPtr model_;
    std::optional<Margin> margin_;
    std::vector<double> floors_;
    double extreme_ = 0.0;
    double magnitude_ = 0.0;
    std::vector<Block> blocks_;
    std::vector<Index> block_of_;
    std::vector<Index> originals_;
    std::vector<Index> renumbered_;
    std::vector<std::size_t> first_branches_{0};
    std::vector<Branch> branches_;
    SparseRows short_lists_;
    /// Each once, since many actions and blocks share theirs.
    std::vector<std::vector<double>> long_lists_;
    HashIndex long_list_index_;
    std::vector<Index> all_states_;
    std::size_t widest_step_ = 0;

    const BlockModel* ungrouped_ = nullptr;
    /// By action and observation.
    std::vector<std::vector<Index>> groups_;
};

}  // namespace boundscope
