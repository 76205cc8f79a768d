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
      graph_(*setup.blocks, setup.unit_values(), worst_values(*setup.blocks, budget)),
      ledger_(setup),
      occupancy_(setup.seed),
      interpolator_(graph_.points(), setup.lp, nullptr),
      backups_([&blocks = *setup.blocks] { return PointBackup(blocks); }) {
    for (const auto& [weight, belief] : setup.blocks->model().start())
        start_.push_back(plant(belief, 0), weight);
    setup.for_each_member(budget, [&](BeliefView belief) { plant(belief, 1); });
}

/// Makes a point with the starting bound's values, and returns its posterior.
Index UpperSide::plant(BeliefView belief, Index depth) {
    const Index id = graph_.intern(belief, depth);
    const Index row = graph_.promote(id, 0.0, interpolator_);
    graph_.points().lower(row, setup_.start_values(graph_.points().belief(row)));
    graph_.refresh(id);
    return id;
}

double UpperSide::value() const {
    double total = setup_.blocks->margin().underflow();
    for (std::size_t i = 0; i < start_.size(); ++i)
        total += start_.values[i] * graph_.posterior(start_.indices[i]).value;
    return std::min(total, ledger_.settled_value());
}

void UpperSide::tighten(double gap, Budget& budget, const std::function<void()>& on_progress) {
    for (int pass = 0; pass < tuning.passes_per_round && !budget.exhausted(); ++pass) {
        occupancy_.push(graph_, start_,
                        tuning.mass_resolution / static_cast<double>(point_count() + tuning.points_at_first),
                        budget);
        work_ += occupancy_.take_work();
        urgencies_.resize(graph_.posterior_count(), 0.0);
        recent_masses_.resize(graph_.posterior_count(), 0.0);
        reweigh(gap / setup_.blocks->magnitude(), budget);
        const std::vector<Index> deepest_first(occupancy_.nodes().rbegin(), occupancy_.nodes().rend());
        for (int i = 0; i < tuning.sweeps_per_pass; ++i) sweep(deepest_first, budget);
        on_progress();
    }
    std::vector<Index> newest_first(graph_.node_count());
    std::iota(newest_first.rbegin(), newest_first.rend(), Index{0});
    sweep(newest_first, budget);
}

void UpperSide::reweigh(double resolution, Budget& budget) {
    Ranking ranking;
    for (const Index id : occupancy_.posteriors()) {
        const Posterior& posterior = graph_.posterior(id);
        recent_masses_[id] += occupancy_.posterior_mass(id);
        if (graph_.belief(id).size() == 1) continue;
        const bool is_unsolved = posterior.mixtures.empty();
        urgencies_[id] +=
            occupancy_.posterior_mass(id) * (posterior.point != no_index ? tuning.urgency_of_points : 1.0);
        ranking.add(id, urgencies_[id] * (is_unsolved ? tuning.urgency_of_unsolved : 1.0));
    }
    const std::vector<Index> chosen =
        ranking.best(tuning.least_programs_per_pass + tuning.programs_per_point * point_count());
    graph_.points().refresh_offsets();
    PerThread<Interpolator> interpolators([&] { return Interpolator(graph_.points(), setup_.lp, &budget); });
    std::vector<double> works(chosen.size(), 0.0);
    parallel_ranges(chosen.size(), 8, [&](std::size_t begin, std::size_t end) {
        for (std::size_t i = begin; i < end && !budget.exhausted(); ++i) {
            graph_.reweigh(chosen[i], interpolators.local(), resolution);
            urgencies_[chosen[i]] = 0.0;
            works[i] = interpolators.local().take_work();
        }
    });
    work_ = std::accumulate(works.begin(), works.end(), work_);
}

void UpperSide::sweep(std::span<const Index> nodes, Budget& budget) {
    sweep_stamps_.resize(graph_.posterior_count(), 0);
    ++sweeps_;
    for (const Index node : nodes) {
        if (node % 16 == 0 && budget.exhausted()) break;
        for (const Index id : graph_.chances(node).indices) {
            if (std::exchange(sweep_stamps_[id], sweeps_) == sweeps_) continue;
            graph_.refresh(id);
            work_ += static_cast<double>(80 + graph_.weights(id).size());
        }
        graph_.back_up(node);
    }
    for (const Index id : start_.indices) graph_.refresh(id);
}

std::vector<BeliefView> UpperSide::grow(const PlanSet& estimates, double gap, Budget& budget) {
    const BlockModel& blocks = *setup_.blocks;
    const Index first_new = graph_.points().row_count();
    const std::size_t wanted =
        tuning.least_growth +
        static_cast<std::size_t>(tuning.point_growth * static_cast<double>(point_count()));
    const double dropped_mass =
        graph_.points().allows_overshoot()
            ? std::min(tuning.most_dropped_mass,
                       tuning.dropped_share_of_gap * gap / blocks.magnitude() * blocks.objective().decay())
            : 0.0;
    for (const Index id : best_candidates(estimates, wanted, budget))
        graph_.promote(id, dropped_mass, interpolator_);
    std::ranges::fill(recent_masses_, 0.0);
    std::vector<BeliefView> added;
    for (Index row = first_new; row < graph_.points().row_count(); ++row)
        added.push_back(graph_.points().belief(row));
    return added;
}

/// Among the heaviest posteriors, those where interpolation gives most away. The lower bound estimates that:
/// it is how much better the mixture's members are than the posterior itself.
std::vector<Index> UpperSide::best_candidates(const PlanSet& estimates, std::size_t wanted, Budget& budget) {
    Ranking by_mass;
    for (Index id = 0; id < recent_masses_.size(); ++id) {
        if (graph_.posterior(id).point == no_index) by_mass.add(id, recent_masses_[id]);
    }
    const std::vector<Index> heavy = by_mass.best(tuning.candidates_per_point * wanted);
    const PointTable& points = graph_.points();
    std::vector<bool> is_used(points.row_count(), false);
    for (const Index id : heavy) {
        for (const Index row : graph_.weights(id).indices)
            is_used[points.is_floor(row) ? row - points.state_count() : row] = true;
    }
    std::vector<double> row_lowers(points.row_count(), 0.0);
    parallel_ranges(row_lowers.size(), 64, [&](std::size_t begin, std::size_t end) {
        for (auto row = static_cast<Index>(begin); row < end; ++row) {
            if (is_used[row] && !budget.exhausted())
                row_lowers[row] = best_plan(estimates, points.belief(row)).value;
        }
    });
    std::vector<double> scores(heavy.size(), 0.0);
    parallel_ranges(heavy.size(), 64, [&](std::size_t begin, std::size_t end) {
        for (std::size_t i = begin; i < end && !budget.exhausted(); ++i) {
            const Posterior& posterior = graph_.posterior(heavy[i]);
            const SparseView weights = graph_.weights(heavy[i]);
            const double lower = best_plan(estimates, graph_.belief(heavy[i])).value;
            double mixed = posterior.mixtures.empty() ? 0.0 : posterior.mixtures[0].folded[posterior.action];
            for (std::size_t k = 0; k < weights.size(); ++k) {
                const Index row = weights.indices[k];
                mixed += weights.values[k] *
                         (points.is_floor(row) ? points.values()[row][posterior.action] : row_lowers[row]);
            }
            const double gap = posterior.value - lower;
            scores[i] = recent_masses_[heavy[i]] *
                        (std::min(std::max(mixed - lower, 0.0), gap) + tuning.weight_of_gap * gap);
        }
    });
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

Match UpperSide::best_plan(const PlanSet& plans, BeliefView belief) {
    const bool has_penalties = !graph_.points().allows_overshoot();
    return backups_.local().match(
        plans, belief, {}, 0,
        {has_penalties ? 0.0 : tuning.negligible_share_when_scoring, setup_.blocks->needs_settling()});
}

double UpperSide::settle(Budget& budget) {
    const prover::Settled settled = ledger_.settle(draft_of(graph_, start_.indices, ledger_, true), budget);
    if (!settled.value) return settled.work;
    PointTable& points = graph_.points();
    for (Index state = 0; state < points.state_count(); ++state)
        points.lower(state, ledger_.settled_state(state));
    for (Index id = 0; id < points.added_count(); ++id)
        points.lower(points.added_row(id), ledger_.settled_point(id));
    for (Index id = 0; id < graph_.posterior_count(); ++id) graph_.refresh(id);
    return settled.work;
}

proof::UpperProof UpperSide::proof() const {
    return draft_of(graph_, start_.indices, ledger_, false).proof;
}

double UpperSide::take_work() {
    const double searches = backups_.sum(&PointBackup::work);
    return 20'000 + std::exchange(work_, 0.0) + searches - std::exchange(backup_work_, searches);
}

std::vector<double> UpperSide::row_masses() const {
    std::vector<double> masses(graph_.points().row_count(), 0.0);
    for (const Index node : occupancy_.nodes()) masses[graph_.node(node).point] += occupancy_.node_mass(node);
    return masses;
}

std::vector<BeliefView> UpperSide::heaviest_points() const {
    const std::vector<double> masses = row_masses();
    Ranking ranking;
    for (Index row = 0; row < masses.size(); ++row) ranking.add(row, masses[row]);
    std::vector<BeliefView> beliefs;
    for (const Index row : ranking.best_in_order(masses.size()))
        beliefs.push_back(graph_.points().belief(row));
    return beliefs;
}

ValuedPoints UpperSide::points(const PlanSet& certified) {
    const BlockModel& blocks = *setup_.blocks;
    const PointTable& table = graph_.points();
    ValuedPoints known = setup_.with_unit_values(table.proven());

    const std::vector<double> masses = row_masses();
    Ranking ranking;
    for (Index row = 0; row < masses.size(); ++row)
        ranking.add(row, masses[row] + (table.is_added(row) ? 1e-12 / row : 0.0));
    double total = 0.0;
    for (const Index row : ranking.best_in_order(masses.size())) {
        if (known.is_full()) break;
        const double upper = table.values().best(row);
        const double lower =
            certified.promised_at(best_plan(certified, table.belief(row)).plan, table.belief(row));
        total += masses[row] * (upper - lower);
        known.add({blocks.to_original(table.belief(row)), lower, upper, 0, graph_.depth_of_point(row),
                   masses[row] * (upper - lower)},
                  table.values()[row]);
    }
    for (SolverPoint& point : known.points) point.gap_share = total > 0.0 ? *point.gap_share / total : 0.0;
    return known;
}

}  // namespace boundscope::refine
