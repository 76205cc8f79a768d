#pragma once

#include "core/solvers/flow/scouts.hpp"

namespace boundscope::flow {

/// Improves a controller for what it earns at the start.
///
/// A node that is made for one belief comes to serve many, and what it earns depends on their average. So, as
/// in Lloyd's clustering, each link goes to the best node for its mass, and each node is fitted to the mass
/// that comes. New nodes go where they gain most, and those that are worth least retire.
class Fitter {
public:
    Fitter(const LineModel& model, const FoundPlans& found, std::uint64_t seed, Budget& budget);

    FlowGraph& graph() { return graph_; }
    const FlowGraph& graph() const { return graph_; }
    std::size_t round_count() const { return rounds_; }

    /// Without `may_grow`, new nodes only replace those that retire.
    void improve(const QTable& unit_uppers, bool may_grow, Budget& budget);

    /// As Solver::work.
    double work() const { return work_ + graph_.work() + backups_.sum(&NodeBackup::work); }

private:
    /// Returns what the changes that stay promise.
    double try_changes(const Round& round, Refit& refit, std::vector<Split> splits);
    void evaluate(double promised_gain, Budget& budget);

    FlowGraph graph_;
    NodeIndex index_;
    PerThread<NodeBackup> backups_;
    Scouts scouts_;
    Draws draws_;
    /// Of the last new nodes.
    float typical_gain_ = 0.0F;
    /// The size to come back to while it may not grow.
    Index last_grown_size_ = 0;
    std::size_t rounds_ = 0;
    double work_ = 0.0;
};

}  // namespace boundscope::flow
