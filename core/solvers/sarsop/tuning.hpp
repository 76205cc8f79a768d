#pragma once

#include <cstddef>

#include "core/model/sparse.hpp"

namespace boundscope::sarsop {

/// The numbers that SARSOP tunes with. None of them can make a bound false. Each is a guess that has served
/// on the benchmarks, unless it says that it was measured.
struct Tuning {
    /// A trial aims to bring the gap at the start down to this share. Less makes trials deeper and fewer.
    double trial_gap_share = 0.6;
    /// Deep sampling ends at this share of the trial's gap. Less follows promising beliefs further.
    double deepest_gap_share = 0.1;
    /// Trials aim at this share of the run's goal. Measured on Tiger-grid: at 1, they grow too shallow to
    /// reach it.
    double final_gap_share = 0.3;
    /// A trial ends as if the discount left at most this many effective steps, and one more for each trial so
    /// far. Without that, it would never end at discounts near 1. Less is slower to find far rewards.
    double first_trial_steps = 100;
    /// Bins for predicting values, for each of the two features. More predicts from fewer, closer beliefs.
    Index bins_per_feature = 10;

    /// A vector is kept while it is best within this distance of where it was made. More keeps more vectors.
    double dominance_distance = 1e-4;
    /// Vectors are pruned when they have doubled, and grown by this many, and by one for each so many
    /// beliefs. Pruning sooner shortens the searches, and meets every belief more often.
    std::size_t least_plans_between_prunings = 64;
    std::size_t beliefs_per_plan_between_prunings = 16;
    /// The sawtooth is compacted when it has grown by this factor and this many points, with the same trade.
    double growth_between_compactions = 1.4;
    std::size_t least_points_between_compactions = 256;

    /// Near the memory limit, a belief that fewer trials have come to is dropped. More frees more, to be
    /// redone.
    unsigned least_visits_to_stay = 3;

    /// Below these counts of multiplications, handing work to another thread costs more than it saves.
    std::size_t least_search_work = 10'000;
    std::size_t least_sawtooth_work = 6000;

    /// A policy of at most this many vectors and entries is tried as a controller, which mostly needs far
    /// fewer vectors. The try may rebuild this many entries, and so delays the result by up to about 50 ms.
    std::size_t most_controller_plans = 500;
    std::size_t most_controller_entries = 20'000;
    std::size_t most_rebuilt_entries = 3'000'000;
    /// How close that controller's values come to standing still, as a share of the values.
    double controller_precision = 1e-10;
    /// A larger policy than this is condensed, with up to this share of the search's work, and at most so
    /// much. More succeeds more often, and delays the result.
    std::size_t least_condensed_entries = 50'000;
    double condensing_share = 0.15;
    double most_condensing_work = 3e8;
};

inline constexpr Tuning tuning;

}  // namespace boundscope::sarsop
