#pragma once

#include <functional>

#include "core/solvers/point_backup.hpp"
#include "core/solvers/refine/lower_side.hpp"
#include "core/solvers/refine/occupancy.hpp"
#include "core/solvers/refine/placement.hpp"
#include "core/solvers/upper_ledger.hpp"
#include "core/support/parallel.hpp"

namespace boundscope::refine {

/// OTIB over a set of points that grows where interpolation gives most away.
class UpperSide {
public:
    UpperSide(const SolverSetup& setup, Budget& budget);

    double value() const;
    /// By steps to go.
    std::vector<QTable> unit_values() const;
    std::size_t point_count() const { return graph_->points().added_count(); }

    /// Re-solves the mixtures that carry most mass, and sweeps. It does not touch the lower side.
    void tighten(double gap, Budget& budget, const std::function<void()>& on_progress);
    /// Lowers the states to FIB, for a start that did not wait for it. False if the budget cut that short.
    bool lower_to_fib(Budget& budget);
    /// Adds points, and returns beliefs for the lower side to try.
    std::vector<TimedBelief> grow(const PlanSet& estimates, double gap, Budget& budget);
    /// None with a horizon.
    std::vector<Way> draw_ways();

    /// Both as in Solver.
    void make_room();
    void keep_free(std::size_t bytes) { kept_free_ = bytes; }
    /// Returns its work.
    double settle(Budget& budget);

    /// The points that most mass has lately passed through, the heaviest first.
    std::vector<BeliefView> heaviest_points() const;
    /// The lower values are those of `certified`.
    ValuedPoints points(const PlanSet& certified);
    proof::UpperProof proof() const;
    /// Roughly, in nanoseconds, since the last call. Unlike a clock, it repeats exactly.
    double take_work();

private:
    struct Standing {
        /// The mass that has passed since its last program, and since the last growth.
        double urgency = 0.0;
        double recent_mass = 0.0;
        /// As of its last score.
        double given_away = 0.0;
        /// How often a point has been placed for it.
        int placings = 0;
    };
    /// A new point looks no better than the old mixture until mass has gone through it. So mass is sent there
    /// until the side has done so much work.
    struct Guidance {
        Index posterior = 0;
        int placing = 0;
        double until = 0.0;
    };

    Interpolator& interpolator(Budget& budget);
    /// How many points the work of a round is in proportion to.
    std::size_t scale() const;
    Index plant(BeliefView belief, Index depth, Budget& budget);
    void reweigh(double resolution, Budget& budget);
    std::vector<Index> best_candidates(const PlanSet& estimates, double dropped_mass, Budget& budget);
    void score(PlanLayer estimates, std::span<const Index> candidates, std::vector<double>& scores,
               Budget& budget);
    void place_points(std::span<const Index> chosen, const PlanSet& estimates, double resolution,
                      double dropped_mass, Budget& budget);
    std::vector<Index> hosts_for(std::span<const Index> chosen, std::span<const Placed> places,
                                 double resolution, Budget& budget);
    Match best_plan(PlanLayer plans, BeliefView belief);

    SolverSetup setup_;
    std::unique_ptr<UpperGraph> graph_;
    UpperLedger ledger_;
    Occupancy occupancy_;
    Draws draws_;
    Placer placer_;
    PerThread<Interpolator> interpolators_;
    /// The weight of each posterior that is a start belief.
    SparseVector start_;
    /// By posterior, and those that have a recent mass.
    std::vector<Standing> standings_;
    std::vector<Index> recent_;
    std::deque<Guidance> guided_;
    /// Scratch for scoring, by row.
    std::vector<double> row_lowers_;
    /// The points that a growth has lately added.
    double typical_growth_ = 0.0;
    std::size_t kept_free_ = 0;
    bool is_growing_ = true;
    PerThread<PointBackup> backups_;
    double backup_work_ = 0.0;
    double work_ = 0.0;
    double all_work_ = 0.0;
    double thorough_work_ = 0.0;
    double work_since_thorough_ = 0.0;
};

}  // namespace boundscope::refine
