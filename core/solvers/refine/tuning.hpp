#pragma once

#include <array>
#include <cstddef>

#include "core/model/sparse.hpp"

namespace boundscope::refine {

/// The numbers that Refine tunes with. None of them can make a bound false. Each is a guess that has served
/// on the benchmarks, unless it says that it was measured. "Work" is in counted nanoseconds.
struct Tuning {
    // ---- Rounds

    /// A round adds this share to the work so far, within these limits. Shorter rounds exchange sooner, and
    /// leave a thread waiting more often.
    double round_growth = 0.15;
    double least_round_work = 2e5;
    double most_round_work = 1e9;
    /// Each round also copies the states' tables, so it is at least this long for each of their entries.
    double least_round_work_per_entry = 60;
    /// From this many entries in one step's posteriors on, the upper side stores none, and trials wait until
    /// the run has done this much work for each entry and action, since one of them takes seconds.
    std::size_t least_wide_step = 500000;
    double work_before_wide_trials = 10000;
    /// A start that did not wait for FIB gets it, to this precision, after this much work for each of its
    /// terms. Sooner delays the first good policy.
    double fib_precision = 1e-3;
    double work_before_fib = 0.2;
    /// What each worker gets at least. One that has stalled may pick up again; less favours the leader.
    double least_work_share = 0.05;
    /// That is halved for one that is this share of the gap behind, and so on down to the last share.
    double deficit_that_halves_share = 0.25;
    double least_distant_share = 0.015;
    /// The slower of the upper side and the trials gets more, since either may yet overtake. So do the trials
    /// until they have done so much work: they show no gain before they meet a far reward. More delays the
    /// leader.
    double least_racing_share = 0.25;
    double work_of_early_trials = 3e8;
    /// The upper side counts as the quicker if it is as low as the trials were with this share of its work.
    /// It mostly overtakes them in the end; less bets on that sooner.
    double handicap_of_trials = 0.7;
    /// The worker with most of the work does this many times the others' in a round, since their steps are
    /// serial and their lengths guessed. More makes rounds longer.
    double work_beside_others = 1.5;
    /// A worker that is this many of its last gains behind the leader is taken to promise nothing.
    double hopeless_deficit = 3;
    /// Nor does one that is behind promise more than this share of the gap. Less favours the leader.
    double most_promised_share = 0.1;
    /// The controller takes over the trials' plans once those lead by this share of the gap, unless they
    /// outnumber its nodes by so many. Sooner and more keep it up to date, and full of near twins.
    double lead_for_adoption = 0.05;
    std::size_t most_adopted_nodes = 1000;
    /// The trials prune what they do not use, so they take over the controller's plans at a smaller lead.
    double lead_for_lending = 0.01;
    /// The fitted controller begins once the other has so many nodes and has done so much work, which small
    /// models never need. It takes over from that again if it is behind after so many rounds.
    std::size_t nodes_before_fitting = 300;
    double work_before_fitting = 1e7;
    std::size_t rounds_before_restart = 12;
    /// It is of no use below this relative gap, where its floats blur what is left to gain.
    double least_gap_for_fitting = 2e-4;
    /// Once it leads with so many nodes, the other gets only its least share. Fewer starves that too soon.
    std::size_t nodes_for_winning = 1000;
    /// It goes back to its certified controller after losing this share of the gap.
    double loss_for_going_back = 0.5;
    /// The share of a controller's work that goes into proofs. More shows gains sooner, and finds fewer.
    double proof_share = 0.15;
    /// The share of the gap that a proof may leave unclaimed, and the last one may. Less takes more sweeps.
    double proof_tolerance = 0.02;
    double last_proof_tolerance = 0.003;
    /// The last proof begins this many times its expected length before the time limit. Less risks losing it.
    double last_proof_safety = 1.5;

    // ---- Upper side: where the mass goes

    /// The least mass that is followed is this over the number of points, plus so many. Less sees thinner
    /// parts of the graph, and expands more nodes.
    double mass_resolution = 0.25;
    std::size_t points_at_first = 100;
    /// Mass fades at least as fast as at this discount. More would cost more steps, and tell little more.
    double most_mass_discount = 0.995;

    /// One push may spend this much on new nodes, or this share of the side's work so far. Less keeps rounds
    /// short where nodes are large, and leaves mass unfollowed.
    double least_expansion_work = 5e7;
    double expansion_share = 0.3;

    // ---- Upper side: mixtures and sweeps

    /// Between growths. More gets the most out of the points at hand; fewer adds points sooner.
    int passes_per_round = 2;
    /// With a horizon, a new point takes more of them to be of use in all its layers.
    int layered_passes_per_round = 4;
    int sweeps_per_pass = 3;
    /// A sweep over at least so many posteriors takes them in this many batches, of at least the last size,
    /// which threads share. With fewer batches, a gain travels less far in one sweep.
    std::size_t least_shared_sweep = 4000;
    std::size_t batches_per_sweep = 24;
    std::size_t least_batch = 500;
    /// The whole graph is swept after this many times the work of doing so. More leaves the actions without
    /// mass looking better than they are.
    double work_between_thorough_sweeps = 12;
    /// A pass solves programs for this many posteriors, and this many more for each point.
    std::size_t least_programs_per_pass = 100;
    std::size_t programs_per_point = 3;
    /// With a horizon, sweeps are longer, so more programs pay between them.
    std::size_t programs_per_layered_point = 4;
    /// Factors on a posterior's mass when those are picked. One that is a point mostly improves through its
    /// own backup, and a first program gains most.
    double urgency_of_points = 0.3;
    double urgency_of_unsolved = 100;
    /// How many of a posterior's mixtures a sweep evaluates. The others wait for its next program.
    std::size_t swept_mixtures = 2;
    /// A program takes in this many points at a time, and one more for so many states, up to the last number.
    /// More finds better mixtures, in slower programs.
    std::size_t least_new_columns = 12;
    std::size_t states_per_new_column = 5;
    std::size_t most_new_columns = 32;
    /// They are picked from the newest so many tiles of 64 points, and at most so many of the others. More is
    /// slower, and finds a good point in an earlier pass.
    std::size_t recent_priced_tiles = 8;
    std::size_t older_priced_tiles = 24;
    /// A state gets no row in a program if it is lighter than this share of the relative gap, and than the
    /// second share of the likeliest state. More makes programs smaller, and mixtures overshoot more.
    double light_state_share_of_gap = 0.1;
    double heaviest_light_state = 3e-4;
    /// When points are ranked, each state counts as this much heavier, shared among all. More lets in points
    /// that overshoot light states.
    double ranking_softness = 0.4;
    /// A rest under this, and under the relative gap, is valued once and for all. More makes sweeps quicker,
    /// and deaf to what the states' values gain.
    double heaviest_folded_rest = 0.01;
    /// With a horizon, a rest under this, and under this share of the relative gap, is charged in full
    /// instead.
    double heaviest_charged_rest = 1e-5;
    double charged_share_of_gap = 1e-3;
    /// With a horizon, a node is backed up for this many more steps to go than mass has come to it with. More
    /// lets points serve layers that they were not made for, and makes sweeps longer.
    Index layers_beyond_mass = 2;
    /// Mixtures may overshoot only below this many effective steps. Beyond, floors are too low to be worth
    /// paying, and floats too coarse to tell.
    double most_steps_for_overshoot = 5000;

    // ---- Upper side: growth

    /// Each growth adds at least so many points, and at most this share more. Faster growth leaves mixtures
    /// stale.
    std::size_t least_growth = 10;
    double point_growth = 0.2;
    /// The heaviest posteriors that are scored for each new point. More chooses better, and searches longer.
    std::size_t candidates_per_point = 15;
    /// How much a candidate's whole gap counts beside what interpolation gives away. More trusts the lower
    /// side less.
    double weight_of_gap = 0.008;
    /// Growth ends once the new points account for this share of all candidates' scores.
    double covered_score = 0.7;
    /// A point leaves out light states up to this share of one step's relative gap, and up to the second
    /// mass. More lets it serve more posteriors, and its own less well.
    double dropped_share_of_gap = 0.2;
    double most_dropped_mass = 1e-3;
    /// A posterior may get a new point once its old one lacks this many times that mass. Less makes more near
    /// twins.
    double outdated_dropped_mass = 30;
    /// States below this share of the likeliest are ignored when a candidate's lower value is looked up.
    double negligible_share_when_scoring = 1e-4;
    /// Where growth is by small steps, a round's programs and mass are as for this many points for each new
    /// one. Less makes rounds more and shorter.
    double points_per_new_point = 12;
    /// How quickly that follows the growths that are seen.
    double growth_smoothing = 0.3;
    /// Above this relative gap, the states of a model without chance moves are left as the starting bound has
    /// them. It must be well above that bound's precision.
    double least_gap_for_exact_states = 0.01;

    // ---- Upper side: where a point goes

    /// In a smaller block a few points enclose a posterior anyway, and placing only delays the last digits.
    Index least_block_for_placing = 8;
    /// A placed point may keep this share of what the posterior's mixture gives away. More places it further
    /// out, where it serves more posteriors, and each less well.
    double loss_by_classes = 0.8;
    double loss_beyond_mixture = 0.3;
    /// A class is cut out if it is this many times as likely as the average one, and leaves this share of the
    /// belief. Less also reveals what nothing has hinted at, whose worth the lower side tends to underrate.
    double least_lead_of_class = 1.2;
    double least_main_share = 0.15;
    /// The shares of its mixture that are tried for taking off a posterior, and the least that must be left.
    std::array<double, 4> taken_shares = {1.0, 0.9, 0.7, 0.4};
    double least_outer_share = 0.02;
    /// After so many placings, a posterior becomes a point itself, since the lower side may underrate what
    /// they give away. Measured: fewer crowds out the placed points, and more leaves a noisy maze at what it
    /// would be worth without noise.
    int most_placings_by_classes = 8;
    int most_placings_beyond = 25;
    /// Mass is sent through a placed point until the side's work has grown by this factor and this much. Less
    /// may leave the point before it is any good; more keeps mass from better mixtures.
    double guided_work = 1.8;
    double least_guided_work = 1e6;

    // ---- Lower side

    /// The share of episodes that follow the upper bound throughout. They find far rewards, and waste time
    /// otherwise.
    double optimism = 0.05;
    double optimism_when_stalled = 0.6;
    /// The side is stalled after a round that gained less than this share of the gap.
    double stalled_gain = 1e-5;
    /// This share of episodes begin along a way of the upper side, which hands over so many in a round. They
    /// lead to other openings than the controller's. More leaves fewer episodes for improving its own.
    double chance_of_way = 0.4;
    std::size_t ways_per_round = 60;
    /// In the other episodes, the chances of leaving the controller for one step, with the same trade.
    double chance_of_random_action = 0.03;
    double chance_of_optimistic_action = 0.05;
    /// An episode ends at each step with this share of 1 - discount, and at least the last chance. So it is
    /// longer than the discount suggests, since a far reward must be met to be learnt.
    double ending_share = 0.7;
    double optimistic_ending_share = 0.3;
    double least_ending_chance = 0.003;
    /// A round adds up to so many nodes, and this share more. Faster growth leaves more of them useless.
    std::size_t least_new_nodes = 20;
    double node_growth = 0.2;
    /// The beliefs that are tried for each node wanted. More raises what a new node must gain.
    std::size_t tries_per_node = 6;
    /// How quickly that threshold follows the gains that are seen.
    double gain_smoothing = 0.05;
    /// A node's belief keeps states down to this share of what a search neglects.
    double kept_share_of_negligible = 0.05;
    /// Sweeps round the controller's cycles in each round. More values it better, and improves it less often.
    int evaluation_sweeps = 6;

    // ---- Lower side, with a horizon

    /// A round tries so many new nodes for each layer, and this share more. Faster growth leaves less time to
    /// improve the nodes that there are.
    std::size_t least_new_layer_nodes = 2;
    double layer_growth = 0.6;
    /// It also tries the upper side's beliefs, up to this share. They find other actions, and mostly go
    /// unused.
    double suggested_layer_nodes = 0.4;
    /// The chance that a node tries one of the other actions in a round. Less makes rounds quicker.
    double chance_of_trying_action = 0.15;
    /// A node is left out when its share of a layer's mass, times the layer's nodes, is below this many times
    /// what searches neglect. More keeps the controller small, and can lower its value.
    double lightest_layer_node = 1;
};

inline constexpr Tuning tuning;

}  // namespace boundscope::refine
