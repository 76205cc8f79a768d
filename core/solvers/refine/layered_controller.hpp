#pragma once

#include <atomic>
#include <random>

#include "core/solvers/draws.hpp"
#include "core/solvers/point_backup.hpp"
#include "core/solvers/refine/lower_side.hpp"
#include "core/support/parallel.hpp"

namespace boundscope::refine {

/// The lower side for a finite horizon: a controller with a layer of nodes for each step.
///
/// A round goes backward, and gives each node the best plan for the average of the beliefs that reach it.
/// Then it goes forward, to find those averages anew. Neither can lower the value at the start. New nodes are
/// tried where the beliefs that reach one node differ most, and stay if the forward pass uses them. Every
/// vector is built from those of the layer below, so it is a bound as it stands.
class LayeredController final : public LowerSide {
public:
    LayeredController(PlanSet blind, std::uint64_t seed);

    double certified_value() const override { return certified_value_; }
    PolicyPtr policy() const override { return plans_.policy(certified_nodes()); }
    proof::Controller proof() const override {
        return plans_.as_proof(plans_.reached_from(starts_), starts_);
    }
    const PlanSet& certified_plans() override { return plans_; }

    double estimate() override { return certified_value_; }
    PlanSet snapshot() const override { return plans_.shared_copy(); }
    std::size_t node_count() const override { return node_count_; }

    void suggest(const std::vector<TimedBelief>& beliefs) override;
    void improve(std::span<const QTable> unit_uppers, double gap, Budget& budget) override;
    double take_work() override;

private:
    /// A belief to back up.
    struct Job {
        Belief belief;
        /// The action of the node that it is the average of; no_index for a new node.
        Index action = no_index;
    };
    /// A posterior that the node which it leads to may serve badly.
    struct Split {
        double score = 0.0;
        Index steps = 0;
        /// The job that it follows, one step earlier.
        Index job = 0;
        Index observation = 0;
    };

    void explore(Budget& budget);
    bool pass_backward(Budget& budget);
    Plan best_plan(const Job& job, Index steps, Draws draws);
    void pass_forward(std::span<const Index> starts, Budget& budget);
    void add_splits(std::vector<Split> splits);
    std::vector<bool> certified_nodes() const;

    const BlockModel& blocks_;
    PlanSet plans_;
    /// By steps to go.
    std::vector<std::vector<Job>> jobs_;
    std::size_t node_count_ = 0;
    std::span<const QTable> unit_uppers_;
    SearchCare care_;
    PerThread<PointBackup> backups_;
    std::mt19937_64 random_;
    std::vector<Index> starts_;
    std::atomic<double> certified_value_;
    double work_ = 0.0;
    double taken_work_ = 0.0;
};

}  // namespace boundscope::refine
