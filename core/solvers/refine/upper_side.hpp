#pragma once

#include <functional>

#include "core/solvers/point_backup.hpp"
#include "core/solvers/refine/occupancy.hpp"
#include "core/solvers/upper_ledger.hpp"
#include "core/support/parallel.hpp"

namespace boundscope::refine {

/// OTIB over a set of points that grows where interpolation gives most away.
class UpperSide {
public:
    UpperSide(const SolverSetup& setup, Budget& budget);

    double value() const;
    const QTable& values() const { return graph_.points().values(); }
    std::size_t point_count() const { return graph_.points().added_count(); }

    /// Re-solves the mixtures that carry most mass, and sweeps. It does not touch the lower side.
    void tighten(double gap, Budget& budget, const std::function<void()>& on_progress);
    /// Adds points, and returns the beliefs that are new.
    std::vector<BeliefView> grow(const PlanSet& estimates, double gap, Budget& budget);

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
    std::vector<double> row_masses() const;
    void reweigh(double resolution, Budget& budget);
    void sweep(std::span<const Index> nodes, Budget& budget);
    std::vector<Index> best_candidates(const PlanSet& estimates, std::size_t wanted, Budget& budget);
    Match best_plan(const PlanSet& plans, BeliefView belief);

    SolverSetup setup_;
    UpperGraph graph_;
    UpperLedger ledger_;
    Occupancy occupancy_;
    Interpolator interpolator_;
    /// The weight of each posterior that is a start belief.
    SparseVector start_;
    /// Per posterior: the mass that has passed since its last program, since the last growth, and its last
    /// sweep.
    std::vector<double> urgencies_;
    std::vector<double> recent_masses_;
    std::vector<std::uint32_t> sweep_stamps_;
    std::uint32_t sweeps_ = 0;
    PerThread<PointBackup> backups_;
    double backup_work_ = 0.0;
    double work_ = 0.0;
};

}  // namespace boundscope::refine
