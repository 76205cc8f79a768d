#pragma once

#include <algorithm>
#include <span>
#include <utility>
#include <vector>

#include "core/support/budget.hpp"

namespace boundscope::refine {

/// What a worker has spent, and may spend by the end of this round.
struct Account {
    double work = 0.0;
    double allowance = 0.0;
    /// The work of its last step, which is about the least that it can spend.
    double step = 0.0;

    bool has_credit(Budget& budget, double more = 0.0) const {
        return work + more < allowance && !budget.exhausted();
    }
    /// About what it will spend in this round.
    double due() const { return allowance > work ? std::max(allowance - work, step) : 0.0; }
    void spend(double step_work) {
        step = step_work;
        work += step_work;
    }
};

/// A worker's case for a share of the next round.
struct Claim {
    Account* account = nullptr;
    double promise = 0.0;
    /// What it gets even so, since one that has stalled may pick up again.
    double least_share = 0.0;

    /// For a worker that tightens two bounds.
    Claim operator+(const Claim& other) const {
        return {account, promise + other.promise, std::max(least_share, other.least_share)};
    }
};

/// How one bound has tightened with the work that was spent on it. Larger values are tighter.
class Effort {
public:
    void record(double work, double value) { history_.emplace_back(work, value); }
    /// Raises the value by no work of its own, which promises nothing.
    void credit(double value) {
        const double gift = value - history_.back().second;
        for (auto& [work, earlier] : history_) earlier += gift;
    }
    /// The same, where gains that were made further down say nothing about those to come.
    void start_anew(double value) {
        for (auto& [work, earlier] : history_) earlier = value;
    }
    double value() const { return history_.back().second; }
    /// As it was with no more than this work.
    double value_after(double work) const;

    /// Its promise is what doubling the work may add to `best`, going by what the last doubling did. `gap`
    /// is what is left to gain.
    Claim claim(Account& account, double best, double gap) const;

private:
    double promise(double best, double gap) const;

    std::vector<std::pair<double, double>> history_;
};

/// Divides a round's work so that each worker's next unit promises as much as any other's. One that deserves
/// most of all work also goes on for as long as the others take, and gets less later, so that no thread
/// waits.
void share_out(std::span<const Claim> claims, double round_work);

}  // namespace boundscope::refine
