#include "core/solvers/refine/upper_side.hpp"

#include <atomic>
#include <numeric>

#include "core/solvers/pessimistic_values.hpp"
#include "core/solvers/refine/ranking.hpp"

namespace boundscope::refine {
namespace {

constexpr std::size_t least_growth = 10;
constexpr int passes_per_round = 3;
constexpr int sweeps_per_pass = 3;
/// The least mass that is followed, times the number of points.
constexpr double mass_resolution = 0.6;
/// A posterior that is a point mostly improves through its own backup.
constexpr double urgency_of_points = 0.3;
constexpr double urgency_of_unsolved = 30;
constexpr std::size_t candidates_per_point = 10;
/// How much a candidate's whole gap counts beside what interpolation gives away.
constexpr double weight_of_gap = 0.03;
/// Growth ends once the new points account for this share of all candidates' scores.
constexpr double covered_score = 0.7;

}  // namespace

UpperSide::UpperSide(const SolverSetup& setup, Budget& budget)
    : setup_(setup),
      graph_(*setup.blocks, setup.unit_values(), worst_values(*setup.blocks, budget)),
      occupancy_(setup.seed),
      interpolator_(graph_.points(), setup.lp, nullptr),
      planners_([&blocks = *setup.blocks] { return Planner(blocks); }) {
    for (const auto& [weight, belief] : setup.blocks->model().start()) {
        const Index id = graph_.intern(
            belief, 0, setup.start_bound->quick_action_values(setup.blocks->to_original(belief)));
        graph_.promote(id, 0.0, interpolator_);
        start_.push_back(id, weight);
    }
    setup.for_each_member(budget, [&](BeliefView belief, std::span<const double> values) {
        graph_.promote(graph_.intern(belief, 1, values), 0.0, interpolator_);
    });
}

double UpperSide::value() const {
    double total = 0.0;
    for (std::size_t i = 0; i < start_.size(); ++i)
        total += start_.values[i] * graph_.posterior(start_.indices[i]).value;
    return total;
}

void UpperSide::tighten(double gap, Budget& budget, const std::function<void()>& on_progress) {
    for (int pass = 0; pass < passes_per_round && !budget.exhausted(); ++pass) {
        occupancy_.push(graph_, start_, mass_resolution / static_cast<double>(point_count() + 100), budget);
        work_ += occupancy_.take_work();
        urgencies_.resize(graph_.posterior_count(), 0.0);
        recent_masses_.resize(graph_.posterior_count(), 0.0);
        reweigh(gap / setup_.blocks->magnitude(), budget);
        const std::vector<Index> deepest_first(occupancy_.nodes().rbegin(), occupancy_.nodes().rend());
        for (int i = 0; i < sweeps_per_pass; ++i) sweep(deepest_first, budget);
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
            occupancy_.posterior_mass(id) * (posterior.point != no_index ? urgency_of_points : 1.0);
        ranking.add(id, urgencies_[id] * (is_unsolved ? urgency_of_unsolved : 1.0));
    }
    const std::vector<Index> chosen = ranking.best(100 + 2 * point_count());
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
            graph_.pass_to_point(id);
            work_ += static_cast<double>(80 + graph_.weights(id).size());
        }
        graph_.back_up(node);
    }
    for (const Index id : start_.indices) graph_.refresh(id);
}

std::vector<BeliefView> UpperSide::grow(const PlanSet& estimates, double gap, Budget& budget) {
    const BlockModel& blocks = *setup_.blocks;
    const Index first_new = graph_.points().row_count();
    const std::size_t wanted = least_growth + point_count() * 3 / 20;
    const double dropped_mass = std::min(1e-3, 0.2 * gap / blocks.magnitude() * (1.0 - blocks.discount()));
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
    const std::vector<Index> heavy = by_mass.best(candidates_per_point * wanted);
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
                row_lowers[row] = lower_at(estimates, points.belief(row));
        }
    });
    std::vector<double> scores(heavy.size(), 0.0);
    parallel_ranges(heavy.size(), 64, [&](std::size_t begin, std::size_t end) {
        for (std::size_t i = begin; i < end && !budget.exhausted(); ++i) {
            const Posterior& posterior = graph_.posterior(heavy[i]);
            const SparseView weights = graph_.weights(heavy[i]);
            const double lower = lower_at(estimates, graph_.belief(heavy[i]));
            double mixed = posterior.mixtures.empty() ? 0.0 : posterior.mixtures[0].folded[posterior.action];
            for (std::size_t k = 0; k < weights.size(); ++k) {
                const Index row = weights.indices[k];
                mixed += weights.values[k] *
                         (points.is_floor(row) ? points.values()[row][posterior.action] : row_lowers[row]);
            }
            const double gap = posterior.value - lower;
            scores[i] = recent_masses_[heavy[i]] *
                        (std::min(std::max(mixed - lower, 0.0), gap) + weight_of_gap * gap);
        }
    });
    Ranking by_score;
    for (std::size_t i = 0; i < heavy.size(); ++i) by_score.add(heavy[i], scores[i]);
    std::vector<Index> best = by_score.best_in_order(wanted);
    std::ranges::sort(scores, std::greater());
    double left = covered_score * std::reduce(scores.begin(), scores.end());
    std::size_t count = 0;
    while (count < best.size() && (left > 0.0 || count < least_growth)) left -= scores[count++];
    best.resize(count);
    return best;
}

double UpperSide::lower_at(const PlanSet& estimates, BeliefView belief) {
    return planners_.local().match(estimates, belief, {}, 0, {1e-4, false}).value;
}

double UpperSide::take_work() {
    const double searches = planners_.sum(&Planner::work);
    return 20'000 + std::exchange(work_, 0.0) + searches - std::exchange(planner_work_, searches);
}

ValuedPoints UpperSide::points(const PlanSet& estimates) {
    const BlockModel& blocks = *setup_.blocks;
    const PointTable& table = graph_.points();
    ValuedPoints known{setup_.start_bound->table().first_rows(blocks.original_state_count()), {}, 0};
    for (Index state = 0; state < table.state_count(); ++state)
        known.tighten_state(blocks.original(state), table.values()[state]);
    std::vector<double> masses(table.row_count(), 0.0);
    for (const Index node : occupancy_.nodes()) masses[graph_.node(node).point] += occupancy_.node_mass(node);
    Ranking ranking;
    for (Index row = 0; row < masses.size(); ++row)
        ranking.add(row, masses[row] + (table.is_added(row) ? 1e-12 / row : 0.0));
    double total = 0.0;
    for (const Index row : ranking.best_in_order(masses.size())) {
        if (known.is_full()) break;
        const double upper = table.values().best(row);
        const double lower = std::min(lower_at(estimates, table.belief(row)), upper);
        total += masses[row] * (upper - lower);
        known.add({blocks.to_original(table.belief(row)), lower, upper, 0, graph_.depth_of_point(row),
                   masses[row] * (upper - lower)},
                  table.values()[row]);
    }
    for (SolverPoint& point : known.points) point.gap_share = total > 0.0 ? *point.gap_share / total : 0.0;
    return known;
}

}  // namespace boundscope::refine
