#include "core/solvers/refine/upper_side.hpp"

#include <atomic>
#include <numeric>

#include "core/bounds/compute_bound.hpp"
#include "core/solvers/pessimistic_values.hpp"
#include "core/solvers/ranking.hpp"
#include "core/solvers/refine/graph_proof.hpp"
#include "core/solvers/refine/tuning.hpp"
#include "core/solvers/refine/ways.hpp"

namespace boundscope::refine {

UpperSide::UpperSide(const SolverSetup& setup, Budget& budget)
    : setup_(setup),
      graph_((setup.blocks->objective().is_finite() ? make_layered_graph : make_cyclic_graph)(
          PointTable(*setup.blocks, setup.unit_values(), worst_values(*setup.blocks, budget)))),
      ledger_(setup),
      occupancy_(setup.seed),
      draws_(setup.seed, 1),
      placer_(*graph_),
      interpolators_([this] { return Interpolator(graph_->points(), setup_.lp, nullptr); }),
      backups_([&blocks = *setup.blocks] { return PointBackup(blocks); }) {
    for (const auto& [weight, belief] : setup.blocks->model().start())
        start_.push_back(plant(belief, 0, budget), weight);
    setup.for_each_member(budget, [&](BeliefView belief) { plant(belief, 1, budget); });
}

/// Makes a point with the starting bound's values, and returns its posterior.
Index UpperSide::plant(BeliefView belief, Index depth, Budget& budget) {
    const Index id = graph_->intern(belief, depth);
    const Index row = graph_->promote(id, 0.0, 0.0, interpolator(budget));
    const Index last = setup_.blocks->objective().steps_at_start();
    for (Index steps = setup_.uses_all_points ? 0 : last; steps <= last; ++steps)
        graph_->points().lower(row, steps, setup_.start_values(graph_->points().belief(row), steps));
    graph_->refresh(id);
    return id;
}

Interpolator& UpperSide::interpolator(Budget& budget) {
    Interpolator& own = interpolators_.local();
    own.answer_to(budget);
    return own;
}

/// Where a few posteriors hold most of the gap, as along a chain of sure moves, growth is by small steps, and
/// rounds must be as small.
std::size_t UpperSide::scale() const {
    if (setup_.blocks->objective().is_finite() || !is_growing_) return point_count();
    return std::min(point_count(), static_cast<std::size_t>(tuning.points_per_new_point * typical_growth_));
}

double UpperSide::value() const {
    double total = setup_.blocks->margin().underflow();
    for (std::size_t i = 0; i < start_.size(); ++i)
        total += start_.values[i] *
                 graph_->valuation(start_.indices[i], setup_.blocks->objective().steps_at_start()).value;
    return std::min(total, ledger_.settled_value());
}

void UpperSide::tighten(double gap, Budget& budget, const std::function<void()>& on_progress) {
    const BlockModel& blocks = *setup_.blocks;
    // Where nothing is left to chance, a known state stays known, and the starting bound has its value.
    const bool are_states_exact = blocks.model().row_shapes().widest_transition == 1 &&
                                  !blocks.objective().is_finite() &&
                                  setup_.start->stop == StopReason::Converged &&
                                  gap > tuning.least_gap_for_exact_states * std::abs(value());
    const int passes =
        blocks.objective().is_finite() ? tuning.layered_passes_per_round : tuning.passes_per_round;
    for (int pass = 0; pass < passes && !budget.exhausted(); ++pass) {
        is_growing_ = budget.could_spare(kept_free_);
        const double expansion_work =
            std::max(tuning.least_expansion_work, tuning.expansion_share * all_work_);
        occupancy_.push(*graph_, start_,
                        {tuning.mass_resolution / static_cast<double>(scale() + tuning.points_at_first),
                         is_growing_ ? expansion_work : -1.0, !are_states_exact},
                        budget);
        work_ += occupancy_.take_work();
        standings_.resize(graph_->posterior_count());
        reweigh(gap / setup_.blocks->magnitude(), budget);
        work_ += graph_->sweep(occupancy_.busy(), false, start_.indices, budget);
        on_progress();
    }
    if (!blocks.objective().is_finite() &&
        work_since_thorough_ < tuning.work_between_thorough_sweeps * thorough_work_)
        return;
    thorough_work_ = graph_->sweep({}, true, start_.indices, budget);
    thorough_work_ += graph_->renew_first_values(budget);
    work_ += thorough_work_;
    work_since_thorough_ = -thorough_work_;
}

bool UpperSide::lower_to_fib(Budget& budget) {
    const TableBound& start = *setup_.start->bound;
    const BoundOutcome fib =
        compute_bound(start.model_ptr(), BoundKind::Fib, {start.objective(), tuning.fib_precision}, budget);
    for (Index steps = 0; steps < start.objective().layer_count(); ++steps) {
        const std::shared_ptr<const QTable> table = fib.bound->tables().at(steps);
        for (Index state = 0; state < graph_->points().state_count(); ++state)
            graph_->points().lower(state, steps, (*table)[setup_.blocks->original(state)]);
    }
    for (const Index id : start_.indices) graph_->refresh(id);
    return !budget.exhausted();
}

std::vector<QTable> UpperSide::unit_values() const {
    const PointTable& points = graph_->points();
    std::vector layers(setup_.blocks->objective().layer_count(), QTable(0, points.action_count(), 0.0));
    for (Index steps = 0; steps < layers.size(); ++steps) {
        layers[steps].reserve(points.state_count());
        for (Index state = 0; state < points.state_count(); ++state)
            layers[steps].append(points.proven(state, steps));
    }
    return layers;
}

void UpperSide::reweigh(double resolution, Budget& budget) {
    Ranking ranking;
    for (const Index id : occupancy_.posteriors()) {
        const Posterior& posterior = graph_->posterior(id);
        if (standings_[id].recent_mass == 0.0) recent_.push_back(id);
        standings_[id].recent_mass += occupancy_.posterior_mass(id);
        if (graph_->belief(id).size() == 1) continue;
        const bool is_unsolved = posterior.mixtures.empty();
        standings_[id].urgency +=
            occupancy_.posterior_mass(id) * (posterior.point != no_index ? tuning.urgency_of_points : 1.0);
        if (is_unsolved && !is_growing_) continue;
        ranking.add(id, standings_[id].urgency * (is_unsolved ? tuning.urgency_of_unsolved : 1.0));
    }
    const std::size_t per_point = setup_.blocks->objective().is_finite() ? tuning.programs_per_layered_point
                                                                         : tuning.programs_per_point;
    const std::vector<Index> chosen = ranking.best(tuning.least_programs_per_pass + per_point * scale());
    graph_->points().refresh_offsets();
    parallel_ranges(chosen.size(), 8, [&](std::size_t begin, std::size_t end) {
        for (std::size_t i = begin; i < end && !budget.exhausted(); ++i) {
            graph_->reweigh(chosen[i], occupancy_.typical_steps(chosen[i]), interpolator(budget), resolution);
            standings_[chosen[i]].urgency = 0.0;
        }
    });
}

std::vector<TimedBelief> UpperSide::grow(const PlanSet& estimates, double gap, Budget& budget) {
    const BlockModel& blocks = *setup_.blocks;
    const PointTable& points = graph_->points();
    const Index first_new = points.row_count();
    const double dropped_mass =
        points.allows_overshoot()
            ? std::min(tuning.most_dropped_mass,
                       tuning.dropped_share_of_gap * gap / blocks.magnitude() * blocks.objective().decay())
            : 0.0;
    const std::vector<Index> chosen =
        is_growing_ ? best_candidates(estimates, dropped_mass, budget) : std::vector<Index>();
    if (blocks.objective().is_finite()) {
        for (const Index id : chosen) graph_->promote(id, dropped_mass, 0.0, interpolator(budget));
    } else {
        place_points(chosen, estimates, gap / blocks.magnitude(), dropped_mass, budget);
    }
    for (const Index id : std::exchange(recent_, {})) standings_[id].recent_mass = 0.0;
    typical_growth_ = std::lerp(typical_growth_, static_cast<double>(chosen.size()), tuning.growth_smoothing);

    // Without a horizon a new point is news to the controller for good. With one, it needs a belief for every
    // step.
    std::vector<TimedBelief> suggested;
    if (blocks.objective().is_finite()) {
        for (const Visit& visit : occupancy_.heaviest_visits(*graph_))
            suggested.push_back({points.belief(visit.row), visit.steps, visit.mass});
    } else {
        for (Index row = first_new; row < points.row_count(); ++row)
            suggested.push_back({points.belief(row), 0});
    }
    return suggested;
}

void UpperSide::place_points(std::span<const Index> chosen, const PlanSet& estimates, double resolution,
                             double dropped_mass, Budget& budget) {
    const Placer::Estimate lower = [&](BeliefView belief) { return best_plan(estimates, belief).value; };
    for (const Index id : chosen) {
        placer_.prepare(id);
        work_ += static_cast<double>(1000 + 60 * graph_->belief(id).size());
    }
    std::vector<Placed> places(chosen.size());
    parallel_ranges(chosen.size(), 4, [&](std::size_t begin, std::size_t end) {
        for (std::size_t i = begin; i < end && !budget.exhausted(); ++i) {
            const Standing& standing = standings_[chosen[i]];
            if (graph_->posterior(chosen[i]).point != no_index) continue;
            places[i] = placer_.place(chosen[i], standing.placings, standing.given_away, lower,
                                      interpolator(budget), resolution);
        }
    });
    for (; !guided_.empty() && guided_.front().until <= all_work_; guided_.pop_front()) {
        if (standings_[guided_.front().posterior].placings == guided_.front().placing)
            graph_->release(guided_.front().posterior);
    }

    const std::vector<Index> hosts = hosts_for(chosen, places, resolution, budget);
    for (std::size_t i = 0; i < chosen.size(); ++i) {
        const Index row = graph_->promote(hosts[i], dropped_mass, resolution, interpolator(budget));
        if (graph_->posterior(chosen[i]).point != no_index) continue;
        places[i].others.push_back(row, places[i].share);
        graph_->guide(chosen[i], interpolator(budget).complete(graph_->belief(chosen[i]),
                                                               std::move(places[i].others), resolution));
        guided_.push_back({chosen[i], ++standings_[chosen[i]].placings,
                           tuning.guided_work * all_work_ + tuning.least_guided_work});
    }
}

/// A point is made of a posterior, whose mixtures give its first values. So each placed one is entered as
/// such.
std::vector<Index> UpperSide::hosts_for(std::span<const Index> chosen, std::span<const Placed> places,
                                        double resolution, Budget& budget) {
    const Index first_new = graph_->posterior_count();
    std::vector<Index> hosts(chosen.begin(), chosen.end());
    for (std::size_t i = 0; i < chosen.size(); ++i) {
        if (places[i].point.size() > 0)
            hosts[i] = graph_->intern(places[i].point, graph_->posterior(chosen[i]).depth);
    }
    parallel_ranges(graph_->posterior_count() - first_new, 8, [&](std::size_t begin, std::size_t end) {
        for (auto i = static_cast<Index>(begin); i < end && !budget.exhausted(); ++i)
            graph_->reweigh(first_new + i, 0, interpolator(budget), resolution);
    });
    return hosts;
}

/// Among the heaviest posteriors, those where interpolation gives most away.
std::vector<Index> UpperSide::best_candidates(const PlanSet& estimates, double dropped_mass, Budget& budget) {
    const std::size_t wanted =
        tuning.least_growth +
        static_cast<std::size_t>(tuning.point_growth * static_cast<double>(point_count()));
    Ranking by_mass;
    for (const Index id : recent_) {
        if (graph_->wants_point(id, dropped_mass)) by_mass.add(id, standings_[id].recent_mass);
    }
    std::vector<Index> heavy = by_mass.best(tuning.candidates_per_point * wanted);
    const auto steps_of = [&](Index id) { return occupancy_.typical_steps(id); };
    std::ranges::stable_sort(heavy, {}, steps_of);
    std::vector<double> scores;
    for (auto first = heavy.begin(), last = first; first != heavy.end(); first = last) {
        last = std::ranges::upper_bound(heavy, steps_of(*first), {}, steps_of);
        score({estimates, steps_of(*first)}, {first, last}, scores, budget);
    }

    Ranking by_score;
    for (std::size_t i = 0; i < heavy.size(); ++i) by_score.add(heavy[i], scores[i]);
    std::vector<Index> best = by_score.best_in_order(wanted);
    std::ranges::sort(scores, std::greater());
    double left = tuning.covered_score * std::reduce(scores.begin(), scores.end());
    std::size_t count = 0;
    while (count < best.size() && (left > 0.0 || count < tuning.least_growth)) left -= scores[count++];
    best.resize(count);
    return best;
}

/// The lower bound estimates what is given away: it is how much better a mixture's members are than the
/// posterior itself.
void UpperSide::score(PlanLayer estimates, std::span<const Index> candidates, std::vector<double>& scores,
                      Budget& budget) {
    const PointTable& points = graph_->points();
    std::vector<Valuation> valuations;
    std::vector<bool> is_used(points.row_count(), false);
    std::vector<Index> used;
    for (const Index id : candidates) {
        valuations.push_back(graph_->valuation(id, estimates.steps));
        for (const Index row : graph_->weights(id, valuations.back()).indices) {
            if (!is_used[row] && !points.is_floor(row)) used.push_back(row);
            is_used[row] = true;
        }
    }
    row_lowers_.resize(points.row_count());
    parallel_ranges(used.size(), 64, [&](std::size_t begin, std::size_t end) {
        for (std::size_t i = begin; i < end && (i % 16 != 0 || !budget.exhausted()); ++i)
            row_lowers_[used[i]] = best_plan(estimates, points.belief(used[i])).value;
    });

    const std::size_t first = scores.size();
    scores.resize(first + candidates.size(), 0.0);
    parallel_ranges(candidates.size(), 64, [&](std::size_t begin, std::size_t end) {
        for (std::size_t i = begin; i < end && !budget.exhausted(); ++i) {
            const auto& [value, action, mixture] = valuations[i];
            const SparseView weights = graph_->weights(candidates[i], valuations[i]);
            double mixed = mixture == nullptr || mixture->folded.empty() ? 0.0 : mixture->folded[action];
            for (std::size_t k = 0; k < weights.size(); ++k) {
                const Index row = weights.indices[k];
                mixed +=
                    weights.values[k] *
                    (points.is_floor(row) ? points.proven(row, estimates.steps)[action] : row_lowers_[row]);
            }
            const double lower = best_plan(estimates, graph_->belief(candidates[i])).value;
            const double gap = value - lower;
            Standing& standing = standings_[candidates[i]];
            standing.given_away = std::min(std::max(mixed - lower, 0.0), gap);
            scores[first + i] = standing.recent_mass * (standing.given_away + tuning.weight_of_gap * gap);
        }
    });
}

Match UpperSide::best_plan(PlanLayer plans, BeliefView belief) {
    const bool has_penalties = !graph_->points().allows_overshoot();
    return backups_.local().match(
        plans, belief, {}, 0,
        {has_penalties ? 0.0 : tuning.negligible_share_when_scoring, setup_.blocks->needs_settling()});
}

std::vector<Way> UpperSide::draw_ways() {
    std::vector<Way> ways(setup_.blocks->objective().is_finite() ? 0 : tuning.ways_per_round);
    for (Way& way : ways) way = draw_way(*graph_, start_, draws_);
    return ways;
}

void UpperSide::make_room() {
    std::vector<bool> is_busy(graph_->posterior_count(), false);
    for (const Index id : occupancy_.posteriors()) is_busy[id] = true;
    for (Index id = 0; id < is_busy.size(); ++id) {
        if (!is_busy[id]) graph_->thin_out(id);
    }
}

double UpperSide::settle(Budget& budget) {
    const prover::Settled settled = ledger_.settle(draft_of(*graph_, start_.indices, ledger_, true), budget);
    if (!settled.value) return settled.work;
    PointTable& points = graph_->points();
    for (Index state = 0; state < points.state_count(); ++state)
        points.lower(state, 0, ledger_.settled_state(state));
    for (Index id = 0; id < points.added_count(); ++id)
        points.lower(points.added_row(id), 0, ledger_.settled_point(id));
    for (Index id = 0; id < graph_->posterior_count(); ++id) graph_->refresh(id);
    return settled.work;
}

proof::UpperProof UpperSide::proof() const {
    return draft_of(*graph_, start_.indices, ledger_, false).proof;
}

double UpperSide::take_work() {
    const double searches = backups_.sum(&PointBackup::work) + interpolators_.sum(&Interpolator::work);
    const double work = 20'000 + std::exchange(work_, 0.0) + searches - std::exchange(backup_work_, searches);
    all_work_ += work;
    work_since_thorough_ += work;
    return work;
}

std::vector<BeliefView> UpperSide::heaviest_points() const {
    std::vector<BeliefView> beliefs;
    for (const Visit& visit : occupancy_.heaviest_visits(*graph_)) {
        if (visit.mass > 0.0) beliefs.push_back(graph_->points().belief(visit.row));
    }
    return beliefs;
}

ValuedPoints UpperSide::points(const PlanSet& certified) {
    const BlockModel& blocks = *setup_.blocks;
    const PointTable& table = graph_->points();
    ValuedPoints known = setup_.with_unit_values(table.unit_values());
    double total = 0.0;
    for (const auto& [row, steps, mass, node] : occupancy_.heaviest_visits(*graph_)) {
        if (known.is_full()) break;
        const BeliefView belief = table.belief(row);
        const double upper = blocks.margin().above(std::ranges::max(table.proven(row, steps)));
        const double lower = certified.promised_at(best_plan({certified, steps}, belief).plan, belief);
        total += mass * (upper - lower);
        known.add({blocks.to_original(belief), lower, upper, 0, graph_->depth_of_point(row),
                   mass * (upper - lower), steps},
                  table.proven(row, steps));
    }
    for (SolverPoint& point : known.points) point.gap_share = total > 0.0 ? *point.gap_share / total : 0.0;
    return known;
}

}  // namespace boundscope::refine
