#pragma once

#include <random>

#include "core/solvers/sarsop/lower_side.hpp"
#include "core/solvers/sarsop/upper_side.hpp"
#include "core/solvers/sarsop/value_bins.hpp"

namespace boundscope::sarsop {

/// The way that one trial took.
struct Path {
    std::vector<Index> nodes;
    /// Per node and action, as they stood on the way down: the upper side changes them while the lower reads.
    std::vector<double> action_uppers;
};

/// Descends by the upper bound's best action, and the observation with the most excess gap.
class Trials {
public:
    Trials(const SolverSetup& setup, BeliefTree& tree, UpperSide& upper_side, LowerSide& lower_side)
        : blocks_(*setup.blocks),
          tree_(tree),
          upper_side_(upper_side),
          lower_side_(lower_side),
          bins_(upper_side.unit_values(blocks_.objective().steps_at_start())),
          random_(setup.seed) {}

    /// `gap` is what this trial aims for at the root, and `final_gap` what the run does.
    const Path& descend(Index root, double gap, double final_gap, Budget& budget);
    /// At a discount near 1, any weight that the sawtooth leaves on the unit beliefs ends up deciding the
    /// bound, and trials from the start may never meet those. So every other trial begins at a state that the
    /// last one met.
    std::optional<Index> corner_to_start_from();
    /// Call when the last path has been backed up.
    void learn_values();

private:
    /// What a node's bounds would have to reach for the trial to have done its job at the start.
    struct Targets {
        double lower = 0.0;
        double upper = 0.0;
        /// The trial's and the run's allowed gaps, grown by 1 / discount a step.
        double gap = 0.0;
        double final_gap = 0.0;
    };

    bool is_deep_enough(const Node& node, double predicted, const Targets& targets) const;
    Index choose_outcome(const std::vector<double>& gaps, const std::vector<double>& excesses);
    Index choose_child(const Node& node, Choice& choice, Targets& targets);

    const BlockModel& blocks_;
    BeliefTree& tree_;
    UpperSide& upper_side_;
    LowerSide& lower_side_;
    ValueBins bins_;
    std::mt19937_64 random_;
    Path path_;
    std::uint64_t count_ = 0;
};

}  // namespace boundscope::sarsop
