#pragma once

#include <functional>

#include "core/solvers/point_backup.hpp"
#include "core/solvers/refine/lower_side.hpp"
#include "core/solvers/refine/occupancy.hpp"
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
    /// Adds points, and returns beliefs for the lower side to try.
    std::vector<TimedBelief> grow(const PlanSet& estimates, double gap, Budget& budget);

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
    Index plant(BeliefView belief, Index depth);
    void reweigh(double resolution, Budget& budget);
    std::vector<Index> best_candidates(const PlanSet& estimates, double dropped_mass, Budget& budget);
    void score(PlanLayer estimates, std::span<const Index> candidates, std::vector<double>& scores,
               Budget& budget);
    Match best_plan(PlanLayer plans, BeliefView belief);

    SolverSetup setup_;
    std::unique_ptr<UpperGraph> graph_;
    UpperLedger ledger_;
    Occupancy occupancy_;
    Interpolator interpolator_;
    /// The weight of each posterior that is a start belief.
    SparseVector start_;
    /// Per posterior: the mass that has passed since its last program, and since the last growth.
    std::vector<double> urgencies_;
    std::vector<double> recent_masses_;
    PerThread<PointBackup> backups_;
    double backup_work_ = 0.0;
    double work_ = 0.0;
};

}  // namespace boundscope::refine
