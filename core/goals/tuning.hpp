#pragma once

#include <cstddef>

namespace boundscope::goals {

/// None of these can make a bound false. They trade time against tightness.
struct Tuning {
    // ---- Settling

    /// A next action that is this many gaps below the best keeps its value for a round. Less makes sweeps
    /// cheaper, and lets the best one fall only that far.
    double frozen_gaps = 0.3;
    /// Sweeps end once no value moves by this share of the gap. Less finishes what the next round would redo.
    double sweep_share_of_gap = 3e-5;
    int most_sweeps = 60;
    /// Sweeps before linear systems take over, which cost about as much as a hundred.
    int sweeps_before_solving = 12;
    int most_policy_iterations = 40;
    /// Rounds between those that solve linear systems.
    unsigned rounds_per_solving = 8;
    /// With more, a solver begins after one settling by sweeps, from a looser bound.
    std::size_t most_posteriors_to_wait_for = 15'000;
    /// Larger loops are not tested with fractions, and so leak.
    std::size_t most_exact_branches = 50'000;

    // ---- Mixtures

    /// Columns that a pricing adds. More find better mixtures at once, in larger programs.
    std::size_t least_new_columns = 8;
    std::size_t most_new_columns = 40;
    /// The share of the posteriors with mass that get a program in each pass.
    double tightened_share = 0.4;
    std::size_t least_tightened = 200;

    // ---- Growth

    /// What is left of the mass after a step. It only has to end loops: less would neglect long ways.
    double mass_kept = 0.999;
    /// Mass below this, divided by the number of posteriors, is not pushed on.
    double lightest_mass = 3e-3;
    /// Pushes for each posterior. More follow loops further.
    double pushes_per_posterior = 15;
    /// A round works on the part that has mass until that has cost this many settlings of the whole.
    double local_work = 2.0;
    /// New points in a pass, as a share of the posteriors with mass. More leave less time to use them.
    double growth = 0.1;
    std::size_t least_growth = 16;
    /// How much a posterior's whole gap counts beside what its mixture gives away. It guides where the policy
    /// is still poor.
    double gap_weight = 0.02;
    /// A point drops the states that are lighter than this share of the gap. It then fits more posteriors,
    /// and leaks that much to the unit beliefs.
    double light_share_of_gap = 1e-3;

    // ---- Below

    /// The lower side's work for each unit of the upper side's, at the extremes.
    double least_lower_share = 0.25;
    double most_lower_share = 3.0;
    /// The share of its work that goes into new beliefs, and into closing loops. The rest is sweeps.
    double exploring_share = 0.7;
    double closing_share = 0.2;
    std::size_t longest_walk = 2000;
    /// Values in a controller that is drafted at once. More cover larger models, in longer steps.
    std::size_t most_draft_values = 2'000'000;
    /// States in all supports, while looking for a policy that surely arrives.
    std::size_t most_support_entries = 3'000'000;

    /// Of a result's points, for the window.
    std::size_t most_shown_points = 2000;
};

inline constexpr Tuning tuning;

}  // namespace boundscope::goals
