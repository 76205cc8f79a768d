#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/bounds/bound.hpp"
#include "core/policy/policy.hpp"
#include "core/proof/certificate.hpp"
#include "core/run/run_spec.hpp"
#include "core/solvers/solver_point.hpp"
#include "core/support/stop_reason.hpp"

namespace boundscope {

/// Holds the optimum at the start, in the file's own terms. A bound on its own fills one side: the upper
/// for rewards, the lower for costs.
struct Interval {
    std::optional<double> lower;
    std::optional<double> upper;

    /// An end that is infinite for want of knowledge is left out. A value that is truly infinite has its
    /// ends.
    static Interval of_rewards(double lower, double upper, ValueKind values);

    /// Whether the value is known to be infinite.
    bool is_infinite() const;
    bool holds_zero() const { return lower && upper && *lower <= 0.0 && *upper >= 0.0; }
    /// Both gaps are rounded up.
    std::optional<double> gap() const;
    /// The gap as a share of the policy's side: |lower| for rewards, |upper| for costs. Where that is 0, it
    /// is a million or more.
    std::optional<double> relative_gap(ValueKind values) const;
    bool operator==(const Interval&) const = default;
};

/// What a certificate claims.
Interval interval_of(const proof::Certificate& certificate);

/// One record feeds the progress line, the trace file and the charts. Neither side ever moves outward.
struct Progress {
    double seconds = 0.0;
    /// Counted through all phases, so that it never falls.
    std::uint64_t iteration = 0;
    /// For people: "FIB", "ETIB weights", "SARSOP".
    std::string phase;
    /// From 0 to 1, where the phase has a known length.
    std::optional<double> phase_done;
    Interval interval;
    bool operator==(const Progress&) const = default;
};

struct RunResult {
    /// Posed for the objective.
    ModelPtr model;
    /// With the precision filled in, the discount unless there is a goal, and the horizon if it is finite.
    RunSpec spec;
    Interval interval;
    double seconds = 0.0;
    std::uint64_t iterations = 0;
    StopReason stop = StopReason::Converged;
    /// The bound that was being tightened when that stage ended: looser than spec.bound after an early stop.
    BoundKind reached = BoundKind::Fib;
    /// For people, where the ending needs explaining: "Stopped before ETIB began; this is FIB."
    std::string remark;
    std::vector<Progress> curve;

    /// These two are in core's terms: pass their values through model->in_file_terms.
    BoundPtr bound;
    /// Solvers only. It earns the policy's side of the interval.
    PolicyPtr policy;
    /// Solvers only: the beliefs at which the bound was tightened; of very many, the most telling.
    std::vector<SolverPoint> points;

    /// Only with RunSpec::proves, and unless the value is infinite. It proves exactly the interval.
    proof::CertificatePtr certificate;
    /// The sizes of B and of the set of its posteriors, where the run built them.
    std::optional<std::size_t> one_step_beliefs;
    std::optional<std::size_t> two_step_beliefs;

    Objective objective() const { return *objective_of(spec, *model); }
    /// The interval's, except that a value which has converged to 0 is measured against scale_of_zero.
    std::optional<double> relative_gap() const;
};

using RunResultPtr = std::shared_ptr<const RunResult>;

}  // namespace boundscope
