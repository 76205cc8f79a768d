#pragma once

#include "core/goals/lower/lower_side.hpp"
#include "core/goals/upper/upper_graph.hpp"

namespace boundscope::goals {

/// SARSOP's way: down from the start by the upper bound's action and an observation with a wide gap, making
/// each belief a point, and then backups of both sides on the way back. The upper bound is the sawtooth.
///
/// No discount ends a trial. It ends where the gap is narrow, or where it would only go round again, and its
/// observations are drawn by their weighted gaps, so that no loop holds it for ever.
class Trials {
public:
    Trials(UpperGraph& graph, LowerSide& lower, std::uint64_t seed);

    /// Returns how many points it made. `gap` is the one at the start.
    std::size_t run(double gap, Budget& budget);
    double work() const { return work_ + interpolator_.work(); }

private:
    double gap_at(Index id) const;
    void back_up(Index id, Budget& budget);
    Index draw(std::span<const Branch> branches, double narrow);

    UpperGraph& graph_;
    LowerSide& lower_;
    Interpolator interpolator_;
    std::mt19937_64 random_;
    std::vector<Index> path_;
    std::size_t trial_count_ = 0;
    /// Grows while trials reach it, but slowly beyond what the blocks explain: a belief may drift for ever.
    std::size_t longest_ = 20;
    double work_ = 0.0;
};

}  // namespace boundscope::goals
