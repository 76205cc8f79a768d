#pragma once

#include "core/solvers/flow/patch.hpp"
#include "core/support/lists.hpp"

namespace boundscope::flow {

class Panels {
public:
    struct Entry {
        Index row = 0;
        Index column = 0;
        float value = 0.0F;
    };

    Panels() = default;
    Panels(std::vector<Entry> entries, Index group_count);

    simd::PanelView view() const { return {starts_.data(), columns_.data(), entries_.data()}; }
    std::span<const Index> columns(Index group) const {
        return std::span(columns_).subspan(starts_[group], starts_[group + 1] - starts_[group]);
    }
    std::size_t size() const { return columns_.size(); }

private:
    std::vector<Index> starts_;
    std::vector<Index> columns_;
    Lines entries_;
};

/// A block that a step may lead to.
struct Target {
    Index block = 0;
    /// Among the step's next lines.
    Index first_line = 0;
    Index line_count = 0;
    /// The branches that lead there, and the likelihoods of each.
    std::vector<Index> branches;
    std::vector<const simd::Line*> likelihoods;

    /// The part of some next lines that lies in this block.
    std::span<const Index> among(std::span<const Index> places) const;
    simd::PatchView part_of(simd::PatchView next) const;
};

/// One action from one block. Its next lines are those of its targets, one after the other.
struct Step {
    Index next_line_count = 0;
    std::vector<Target> targets;
    /// By branch: its target, and its number there.
    std::vector<std::pair<Index, Index>> branches;
    Lines rewards;
    Lines likelihoods;
    /// Discount x T, and its transpose.
    Panels backward;
    Panels forward;
    /// By line of the block, the next lines that it leads to.
    Lists<Index> reached;

    Index block_after(std::size_t branch) const { return targets[branches[branch].first].block; }
    /// The part of `next` in which the branch is seen. Returns its mass.
    float condition(simd::PatchView next, std::size_t branch, Patch& posterior) const;
};

/// The block model in lines of floats. Values are in units of its magnitude.
class LineModel {
public:
    /// Null for a model that is too large or too wide in range for this to pay, or when the budget ends.
    static std::unique_ptr<const LineModel> build(const BlockModel& blocks, Budget& budget);
    explicit LineModel(const BlockModel& blocks) : blocks_(blocks) {}

    const BlockModel& blocks() const { return blocks_; }
    Index action_count() const { return blocks_.model().action_count(); }
    Index line_count(Index block) const { return simd::lines_for(blocks_.block(block).size); }
    const Step& step(Index block, Index action) const {
        return steps_[std::size_t{block} * action_count() + action];
    }
    /// 0, 1, ..., for a block's lines or a step's next lines.
    std::span<const Index> first_places(std::size_t count) const { return std::span(places_).first(count); }
    std::size_t most_lines() const { return places_.size(); }
    std::size_t byte_count() const { return byte_count_; }

private:
    Step make_step(Index number, Index action) const;
    void add_likelihoods(Step& step, std::span<const Branch> branches) const;

    const BlockModel& blocks_;
    std::vector<Step> steps_;
    std::vector<Index> places_;
    std::size_t byte_count_ = 0;
};

/// One thread's room for taking steps.
class Stepper {
public:
    explicit Stepper(const LineModel& model);

    /// The discounted mass by next state.
    void predict(const Step& step, simd::PatchView belief, Patch& next);
    /// Sets `values` on `places` to the reward and the discounted values of the successors, which
    /// `values_by_node` has for the `links`. `next_places` must have all lines that those lead to.
    void evaluate(const Step& step, std::span<const Index> links, std::span<simd::Line* const> values_by_node,
                  std::span<const Index> places, std::span<const Index> next_places, simd::Line* values);

    /// As Solver::work.
    double work() const { return static_cast<double>(work_); }

private:
    Lines spread_;
    Lines mixed_;
    std::vector<std::uint8_t> is_reached_;
    std::vector<const simd::Line*> successors_;
    std::uint64_t work_ = 0;
};

}  // namespace boundscope::flow
