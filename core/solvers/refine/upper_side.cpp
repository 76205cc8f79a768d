#include "core/solvers/refine/upper_side.hpp"

#include <atomic>
#include <numeric>

#include "core/solvers/pessimistic_values.hpp"
#include "core/solvers/refine/graph_proof.hpp"
#include "core/solvers/refine/ranking.hpp"
#include "core/solvers/refine/tuning.hpp"

namespace boundscope::refine {

UpperSide::UpperSide(const SolverSetup& setup, Budget& budget)
    : setup_(setup),
      graph_((setup.blocks->objective().is_finite() ? make_layered_graph : make_cyclic_graph)(
          PointTable(*setup.blocks, setup.unit_values(), worst_values(*setup.blocks, budget)))),
      ledger_(setup),
      occupancy_(setup.seed),
      interpolator_(graph_->points(), setup.lp, nullptr),
      backups_([&blocks = *setup.blocks] { return PointBackup(blocks); }) {
    for (const auto& [weight, belief] : setup.blocks->model().start())
        start_.push_back(plant(belief, 0), weight);
    setup.for_each_member(budget, [&](BeliefView belief) { plant(belief, 1); });
}

/// Makes a point with the starting bound's values, and returns its posterior.
Index UpperSide::plant(BeliefView belief, Index depth) {
    const Index id = graph_->intern(belief, depth);
    const Index row = graph_->promote(id, 0.0, interpolator_);
    const Index last = setup_.blocks->objective().steps_at_start();
    for (Index steps = setup_.uses_all_points ? 0 : last; steps <= last; ++steps)
        graph_->points().lower(row, steps, setup_.start_values(graph_->points().belief(row), steps));
    graph_->refresh(id);
    return id;
}

double UpperSide::value() const {
    double total = setup_.blocks->margin().underflow();
    for (std::size_t i = 0; i < start_.size(); ++i)
        total += start_.values[i] *
                 graph_->valuation(start_.indices[i], setup_.blocks->objective().steps_at_start()).value;
    return std::min(total, ledger_.settled_value());
}

void UpperSide::tighten(double gap, Budget& budget, const std::function<void()>& on_progress) {
    for (int pass = 0; pass < tuning.passes_per_round && !budget.exhausted(); ++pass) {
        occupancy_.push(*graph_, start_,
                        tuning.mass_resolution / static_cast<double>(point_count() + tuning.points_at_first),
                        budget);
        work_ += occupancy_.take_work();
        urgencies_.resize(graph_->posterior_count(), 0.0);
        recent_masses_.resize(graph_->posterior_count(), 0.0);
        reweigh(gap / setup_.blocks->magnitude(), budget);
        work_ += graph_->sweep(occupancy_.busy(), false, start_.indices, budget);
        on_progress();
    }
    work_ += graph_->sweep({}, true, start_.indices, budget);
}

std::vector<QTable> UpperSide::unit_values() const {
    const PointTable& points = graph_->points();
    std::vector layers(setup_.blocks->objective().layer_count(), QTable(0, points.action_count(), 0.0));
    for (Index steps = 0; steps < layers.size(); ++steps) {
        for (Index state = 0; state < points.state_count(); ++state)
            layers[steps].append(points.proven(state, steps));
    }
    return layers;
}

void UpperSide::reweigh(double resolution, Budget& budget) {
    Ranking ranking;
    for (const Index id : occupancy_.posteriors()) {
        const Posterior& posterior = graph_->posterior(id);
        recent_masses_[id] += occupancy_.posterior_mass(id);
        if (graph_->belief(id).size() == 1) continue;
        const bool is_unsolved = posterior.mixtures.empty();
        urgencies_[id] +=
            occupancy_.posterior_mass(id) * (posterior.point != no_index ? tuning.urgency_of_points : 1.0);
        ranking.add(id, urgencies_[id] * (is_unsolved ? tuning.urgency_of_unsolved : 1.0));
    }
    const std::size_t per_point = setup_.blocks->objective().is_finite() ? tuning.programs_per_layered_point
                                                                         : tuning.programs_per_point;
    const std::vector<Index> chosen =
        ranking.best(tuning.least_programs_per_pass + per_point * point_count());
    graph_->points().refresh_offsets();
    PerThread<Interpolator> interpolators([&] { return Interpolator(graph_->points(), setup_.lp, &budget); });
    std::vector<double> works(chosen.size(), 0.0);
    parallel_ranges(chosen.size(), 8, [&](std::size_t begin, std::size_t end) {
        for (std::size_t i = begin; i < end && !budget.exhausted(); ++i) {
            graph_->reweigh(chosen[i], occupancy_.typical_steps(chosen[i]), interpolators.local(),
                            resolution);
            urgencies_[chosen[i]] = 0.0;
            works[i] = interpolators.local().take_work();
        }
    });
    work_ = std::accumulate(works.begin(), works.end(), work_);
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
    for (const Index id : best_candidates(estimates, dropped_mass, budget))
        graph_->promote(id, dropped_mass, interpolator_);
    std::ranges::fill(recent_masses_, 0.0);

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

/// Among the heaviest posteriors, those where interpolation gives most away.
std::vector<Index> UpperSide::best_candidates(const PlanSet& estimates, double dropped_mass, Budget& budget) {
    const std::size_t wanted =
        tuning.least_growth +
        static_cast<std::size_t>(tuning.point_growth * static_cast<double>(point_count()));
    Ranking by_mass;
    for (Index id = 0; id < recent_masses_.size(); ++id) {
        if (recent_masses_[id] > 0.0 && graph_->wants_point(id, dropped_mass))
            by_mass.add(id, recent_masses_[id]);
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
    for (const Index id : candidates) {
        valuations.push_back(graph_->valuation(id, estimates.steps));
        for (const Index row : graph_->weights(id, valuations.back()).indices)
            is_used[row] = !points.is_floor(row);
    }
    std::vector<double> row_lowers(points.row_count(), 0.0);
    parallel_ranges(row_lowers.size(), 64, [&](std::size_t begin, std::size_t end) {
        for (auto row = static_cast<Index>(begin); row < end; ++row) {
            if (is_used[row] && !budget.exhausted())
                row_lowers[row] = best_plan(estimates, points.belief(row)).value;
        }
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
                    (points.is_floor(row) ? points.proven(row, estimates.steps)[action] : row_lowers[row]);
            }
            const double lower = best_plan(estimates, graph_->belief(candidates[i])).value;
            const double gap = value - lower;
            scores[first + i] = recent_masses_[candidates[i]] *
                                (std::min(std::max(mixed - lower, 0.0), gap) + tuning.weight_of_gap * gap);
        }
    });
}

Match UpperSide::best_plan(PlanLayer plans, BeliefView belief) {
    const bool has_penalties = !graph_->points().allows_overshoot();
    return backups_.local().match(
        plans, belief, {}, 0,
        {has_penalties ? 0.0 : tuning.negligible_share_when_scoring, setup_.blocks->needs_settling()});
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
    const double searches = backups_.sum(&PointBackup::work);
    return 20'000 + std::exchange(work_, 0.0) + searches - std::exchange(backup_work_, searches);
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
