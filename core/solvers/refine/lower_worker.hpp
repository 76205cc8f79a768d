#pragma once

#include "core/solvers/refine/effort.hpp"
#include "core/solvers/refine/lower_side.hpp"

namespace boundscope::refine {

/// Runs a lower side for its share of each round, and says when it is to be certified.
class LowerWorker {
public:
    struct Task {
        std::span<const QTable> unit_uppers;
        double gap = 0.0;
        /// What would close the gap, and what the other workers have proven.
        double target = 0.0;
        double rival = 0.0;
        /// How long the last round took.
        double round_seconds = 0.0;
        std::size_t kept_free = 0;
    };

    /// The side must outlive it.
    explicit LowerWorker(LowerSide& side) : side_(&side) { record_effort(); }

    void work(const Task& task, Budget& budget);
    /// Unless there is nothing new to prove.
    void prove(double tolerance, Budget& budget);
    void record_effort() { effort.record(account.work, side_->estimate()); }
    /// For a gain that was another's work.
    void record_gift() { effort.credit(side_->estimate()); }

    Account account;
    Effort effort;

private:
    /// Whether `seconds` more would leave too little time for a proof.
    bool is_time_short(double seconds, const Budget& budget) const;

    LowerSide* side_;
    double proof_work_ = 0.0;
    double improve_seconds_ = 0.0;
    double seconds_per_node_ = 0.0;
    bool is_proven_ = true;
};

}  // namespace boundscope::refine
