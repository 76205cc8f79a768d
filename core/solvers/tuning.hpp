#pragma once

#include <cstddef>
#include <cstdint>

namespace boundscope {

/// The numbers that both solvers tune with. None of them can make a bound false. Each is a guess that has
/// served on the benchmarks, unless it says that it was measured. "Work" is in counted nanoseconds.
struct SharedTuning {
    /// Searches take values up to this many times those of good policies for ordinary, and the rest for
    /// penalties. Less would count RockSample's as penalties; more would blur near ties in floats.
    double ordinary_value_range = 100;
    /// The most that a float product of a belief and a scaled vector is off by, in practice. More compares
    /// more vectors in double; less misses the best of near ties.
    float float_error = 5e-7F;
    /// Ties are resolved once one step's share of the gap is below this share of the values. Sooner is
    /// slower.
    double gap_for_resolving_ties = 2e-6;
    /// A search leaves out states lighter than this share of the gap, and never heavier than the second share
    /// of the likeliest state. More is quicker, and finds the best vector less often.
    double negligible_share_of_gap = 0.5;
    double most_negligible_share = 2e-3;

    /// Where one step's posteriors have so many entries, a controller treats the observations in at most so
    /// many groups. More groups lose less of what is seen, and slow every backup.
    std::size_t least_step_for_groups = 50'000;
    std::size_t most_observation_groups = 48;

    /// How close the blind vectors and the floors come to their fixed points, as shares of the values. Blind
    /// vectors end up in policies; floors only price what a mixture overshoots.
    double blind_precision = 1e-9;
    double floor_precision = 1e-3;
    /// They get at most this many sweeps, and this many multiplications, so that large models start soon.
    std::uint64_t most_pessimistic_sweeps = 2000;
    std::uint64_t most_pessimistic_products = 100'000'000;
    /// A controller is swept at most this often for one proof. Fewer proves less at high discounts.
    std::size_t most_controller_sweeps = 2000;

    /// From this many effective steps on, values are settled by linear systems as the search goes. A settling
    /// costs as much as some hundreds of sweeps.
    double steps_for_settling = 500;
    /// A search in lockstep takes this many beliefs at first, and this factor more each time, so that its
    /// cost grows about as fast as the solver's work. It runs so many rounds, which each move the vectors
    /// this share of the way. More rounds find rewards that are further away.
    double first_lockstep_beliefs = 16;
    double lockstep_growth = 1.25;
    int lockstep_rounds = 80;
    double lockstep_stride = 0.7;
    /// Progress is judged each time that the work has grown by this factor. Less reacts sooner, and settles
    /// more.
    double work_between_checkpoints = 1.4;
    /// A checkpoint is idle if the gap is still above this share of the last one's.
    double idle_gap_share = 0.97;
    /// After this many idle checkpoints within reach of rounding, and this much work, a run gives up.
    int most_idle_checkpoints = 4;
    double least_work_to_give_up = 5e7;

    /// Condensing simulates so many steps at first, and three times as many at each new try. Fewer may find a
    /// smaller controller, in more tries. An episode ends at each step with at least the second chance.
    std::size_t first_condensing_steps = 600;
    double least_episode_ending = 0.003;
    /// Its sweeps end within this share of the value, and are not begun unless the work allows so many.
    double condensing_precision = 1e-4;
    double least_condensing_sweeps = 10;

    /// A solver first makes room when this share of its memory is left, and again each time that has halved,
    /// up to so many times. Sooner drops what would have fitted; later, one round may run into the limit.
    double first_memory_reserve = 0.35;
    int most_reliefs = 5;
    /// With less than this share left, it stops growing if it can. It then ends once its work has grown by
    /// this factor with an idle gap.
    double share_kept_free = 0.2;
    double idle_work_at_standstill = 2;
    /// A result's points may take this share of the memory, which is on top of the limit.
    double result_share_of_memory = 0.04;

    /// A result is handed over within moments of a stop, so it takes only so many points and entries.
    std::size_t most_result_points = 20'000;
    std::size_t most_result_entries = 1'500'000;
    /// The points offered to the program for the bound at one belief. More is tighter, and slows the views.
    std::size_t most_result_columns = 64;
};

inline constexpr SharedTuning shared_tuning;

}  // namespace boundscope
