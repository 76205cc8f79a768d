#pragma once

#include <array>
#include <map>
#include <set>

#include "core/goals/upper/upper_graph.hpp"
#include "core/proof/exact_points.hpp"

namespace boundscope::goals {

/// Finds out which steps of a loop lead exactly to a point. Where rounding is all that keeps a loop from
/// closing, it redefines points as the exact posteriors that they stand for.
class ExactLoops {
public:
    explicit ExactLoops(const PointTable& table);

    /// For all steps of one loop, tells which are exact. That stays so, since their rows are then pinned.
    std::vector<bool> close(std::span<const proof::Step> steps);
    const std::vector<proof::Step>& redefinitions() const { return redefinitions_; }

private:
    using Key = std::array<Index, 4>;
    static Key key_of(const proof::Step& step) {
        return {step.from, step.action, step.observation, step.row};
    }
    void redefine_along(std::span<const proof::Step> steps);

    const PointTable& table_;
    proof::ExactPoints points_;
    std::map<Key, bool> verdicts_;
    std::set<Index> pinned_;
    std::vector<proof::Step> redefinitions_;
};

}  // namespace boundscope::goals
