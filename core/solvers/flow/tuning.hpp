#pragma once

#include <cstddef>

namespace boundscope::flow {

/// The numbers that the fitted controller tunes with. None of them can make a bound false. They were measured
/// on the mazes, where halving or doubling any one changes little. A typical mass is an even share of all.
struct Tuning {
    // ---- Size

    /// The model's tables may take so many bytes. More admits larger models, whose rounds are slow.
    std::size_t most_table_bytes = 48'000'000;
    /// Penalties may be so many times the ordinary values. Beyond that, floats lose what matters.
    double most_extreme_ratio = 1000;
    /// The controller stops growing at so many entries in its vectors. More earns a little more, in a policy
    /// that is slower to prove, write and follow.
    std::size_t most_entries = 12'000'000;
    /// The upper side, and a result's points, look at only so many nodes: those with most mass.
    std::size_t most_lent_nodes = 1000;

    // ---- Sweeps

    /// In a block of more lines than this, a node is valued only on the lines that have this share of its
    /// mass in some state, and on all lines once in so many rounds. More is quicker, and hides more risks.
    std::size_t most_lines_kept_whole = 8;
    float light_line_share = 1e-4F;
    std::size_t rounds_between_whole_values = 8;
    /// A link carries nothing under this share of a typical mass. At 30 times that, controllers decay.
    float lightest_link = 3e-5F;
    /// Each value is lowered by this share of its size, so that doubles find the floats to be bounds.
    float float_margin = 1e-6F;
    /// Sweeps of the values in each round. They go on while values fall by more than the share of what the
    /// round's changes promised, since stale values that are too high draw links into loops.
    int least_value_sweeps = 2;
    int most_value_sweeps = 20;
    double tolerated_fall = 0.3;
    /// Threads share a sweep on all lines in at least so many batches. With fewer, a gain travels less far.
    std::size_t batches_per_sweep = 150;
    /// How often mass is followed and harmful changes are undone. With 1, long loops go unseen.
    int trials_of_changes = 3;
    /// The sweeps of mass that a newly adopted controller gets.
    int first_mass_sweeps = 30;

    // ---- Searches

    /// The shelves that a search reads. More finds the best node more often.
    std::size_t searched_shelves = 6;
    /// A shelf's summary is this share of the way from its vectors' mean to their maximum.
    float summary_optimism = 0.3F;
    /// Shelves are read without the states under this share of the likeliest.
    float light_query_share = 0.02F;
    /// A link with this share of a typical mass is searched in every round, and a lighter one as much less
    /// often. Less makes rounds longer, and mends rare links sooner.
    float surely_searched_link = 0.02F;
    /// A backup takes an outcome that is rarer than this from the node that it is modelled on.
    float rare_outcome = 1e-3F;
    /// The chances that a node of typical mass, and a new one, try another action.
    float chance_of_other_action = 0.1F;
    float chance_of_other_new_action = 0.2F;

    // ---- Growth

    /// A round adds so many nodes and this share more, out of so many tries for each. Faster growth leaves
    /// less time to fit them.
    std::size_t least_splits = 10;
    double growth = 0.08;
    std::size_t tries_per_split = 3;
    /// A node retires if it is worth less than this share of a new one, and has at most so many typical
    /// masses. At most the last share retire in a round. More keeps the controller small, and unsettles it.
    float worth_for_retiring = 0.5F;
    float heaviest_retiring_node = 2;
    double most_retiring_share = 0.06;
    /// A node with less than this share of a typical mass is idle, and is dropped after so many rounds.
    float idle_mass = 1e-3F;
    int idle_rounds = 2;

    // ---- Scouts

    /// In a round, episodes back up so many beliefs and this share of the nodes more.
    std::size_t least_scouted_beliefs = 40;
    double scouted_share = 0.04;
    /// The share of episodes that follow the upper bound, and the chance that a step of the others does.
    double optimism = 0.5;
    double chance_of_optimistic_step = 0.02;
    /// An episode ends at each step with this share of 1 - discount, and after so many steps.
    double ending_share = 0.4;
    std::size_t most_episode_steps = 300;
    /// So many of those beliefs stay as outposts, each taken with this chance, and together they send the
    /// last share of the start's mass. More matures other ways sooner, and blurs the nodes of the usual way.
    std::size_t outposts = 300;
    double chance_of_outpost = 0.15;
    float outpost_mass = 0.05F;
    /// How quickly the typical gain and gap follow those that are seen.
    float smoothing = 0.02F;
};

inline constexpr Tuning tuning;

}  // namespace boundscope::flow
