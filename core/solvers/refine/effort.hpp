#pragma once

#include <utility>
#include <vector>

namespace boundscope::refine {

/// How one bound has tightened with the work that was spent on it. Larger values are tighter.
class Effort {
public:
    void record(double work, double value) { history_.emplace_back(work, value); }
    /// Raises the value by no work of its own, which promises nothing.
    void credit(double value) {
        const double gift = value - history_.back().second;
        for (auto& [work, earlier] : history_) earlier += gift;
    }
    double value() const { return history_.back().second; }

    /// What doubling the work may add to `best`, going by what the last doubling did. `gap` is what is left
    /// to gain.
    double promise(double best, double gap) const;

private:
    std::vector<std::pair<double, double>> history_;
};

/// Divides a round's work so that each worker's next unit promises as much as any other's. None is starved,
/// since one that has stalled may pick up again.
std::vector<double> share_out(const std::vector<double>& promises, const std::vector<double>& works,
                              double round_work);

}  // namespace boundscope::refine
