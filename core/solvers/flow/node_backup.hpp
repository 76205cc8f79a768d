#pragma once

#include "core/solvers/flow/node_index.hpp"

namespace boundscope::flow {

/// The two best nodes that a search has met.
struct Found {
    static constexpr float none = -1e30F;

    Index node = no_index;
    float value = none;
    Index rival = no_index;
    float rival_value = none;
};

struct ValuedChoice {
    Choice choice;
    float value = Found::none;
};

/// One thread's tools for searching and backing up. Beliefs need not add up to 1, and values are for their
/// whole mass.
class NodeBackup {
public:
    NodeBackup(const FlowGraph& graph, const NodeIndex& index);

    /// Never worse than `known`, unless that is retiring. `others` are nodes that the index may lack.
    Found search(const Patch& belief, Index known, std::span<const Index> others = {});
    Index any_node(Index block) const { return index_.node_in(block, 0); }
    /// The best links for the action. Those of `like` are the first guess, if that node takes it too.
    ValuedChoice back_up(const Patch& belief, float mass, Index like, Index action,
                         std::span<const Index> others = {});
    /// What the node's choice earns from the mass that it has, by its successors' vectors.
    float value_of_choice(Index id);

    /// Both results are valid until the next call.
    const Patch& predict(const Step& step, const Patch& belief);
    std::pair<const Patch&, float> condition(const Step& step, const Patch& next, std::size_t branch);

    /// As Solver::work, and in whole numbers, so that the sum over threads is exact.
    double work() const { return static_cast<double>(work_) + stepper_.work(); }

private:
    const FlowGraph& graph_;
    const NodeIndex& index_;
    Stepper stepper_;
    Patch next_;
    Patch posterior_;
    std::vector<Index> states_;
    std::vector<float> weights_;
    Lines scores_;
    std::uint64_t work_ = 0;
};

}  // namespace boundscope::flow
