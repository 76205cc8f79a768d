#pragma once

#include "core/solvers/block_updater.hpp"
#include "core/solvers/plan_set.hpp"

namespace boundscope {

/// How careful a search for the best plan must be. A miss costs tightness only: what it finds is valued
/// exactly.
struct SearchCare {
    /// Entries of a belief below this share of its largest are left out of the search.
    double negligible_share = 0.0;
    /// Whether plans that floats cannot tell apart are all compared in double.
    bool resolves_ties = true;

    static SearchCare for_gap(double gap, const BlockModel& blocks);
};

/// One thread's tools for point-based backups.
class PointBackup {
public:
    explicit PointBackup(const BlockModel& blocks);

    BlockUpdater& updater() { return updater_; }

    /// Improves each match by the active plans from `first_plan` on.
    void match(PlanLayer layer, const BlockOutcomes& outcomes, Index first_plan, SearchCare care,
               std::span<Match> matches);
    Match match(PlanLayer layer, BeliefView belief, Match known, Index first_plan, SearchCare care);

    /// The plan that follows the matches, which are of `layer`, without its values. Observations that have no
    /// outcome take their successors from `fallback` if there is one.
    Plan compose(PlanLayer layer, Index block, Index action, const BlockOutcomes& outcomes,
                 std::span<const Match> matches, const Plan* fallback = nullptr) const;
    /// alpha(s) = R(s, a) + discount x the sum over s' and o of T(s' | s, a) O(o | a, s') successor_o(s'),
    /// less the margin. So it is a lower bound if the successors' vectors are.
    void evaluate(const PlanSet& plans, const Plan& plan, std::vector<double>& values);

    /// As Solver::work, and in whole numbers, so that the sum over threads is exact.
    double work() const { return static_cast<double>(work_ + updater_.work()); }

private:
    struct Probe {
        BeliefView belief;
        QueryBuffer query;
        Index leader = no_index;
        float lead = 0.0F;
    };

    void prepare(const PlanSet& plans, BeliefView belief, const Match& known, SearchCare care,
                 Probe& probe) const;
    void search(PlanLayer layer, std::span<Probe> probes, Index first_plan, SearchCare care,
                std::span<Match> matches);

    const BlockModel* blocks_;
    BlockUpdater updater_;
    std::vector<Probe> probes_;
    std::vector<double> next_values_;
    std::uint64_t work_ = 0;
};

/// R(b, a) + discount x the expected value of the matches.
double backed_up_value(const BlockModel& blocks, double reward, const BlockOutcomes& outcomes,
                       std::span<const Match> matches);

/// A backup that gains less than this at a belief of this value would lose it to the margin.
double least_real_gain(const BlockModel& blocks, double value);

}  // namespace boundscope
