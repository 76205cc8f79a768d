#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/bounds/bound_kind.hpp"
#include "core/lp/lp_engine.hpp"
#include "core/model/objective.hpp"
#include "core/model/pomdp.hpp"
#include "core/solvers/solver_kind.hpp"

namespace boundscope {

/// What a solver takes from its starting bound: the values at the unit beliefs, or at all one-step beliefs.
enum class InitPoints { Corners, All };

inline constexpr double default_bound_precision = 1e-4;
inline constexpr double default_solver_precision = 1e-3;

/// As RunSpec::horizon: an infinite one, in spite of the model's.
inline constexpr Index no_horizon = 0;

struct RunLimits {
    std::optional<double> timeout_seconds = {};
    /// Counts the model and what the run allocates. The memory that the machine has free is always a limit.
    std::optional<std::size_t> memory_megabytes = {};
    /// Sweeps of a bound, trials of SARSOP, rounds of Refine.
    std::optional<std::uint64_t> max_iterations = {};
    bool operator==(const RunLimits&) const = default;
};

/// Everything besides the model that is needed to repeat a run.
struct RunSpec {
    /// The bound to compute, or the one that the solver starts from.
    BoundKind bound = BoundKind::Fib;
    std::optional<SolverKind> solver = {};
    InitPoints init_points = InitPoints::Corners;
    /// Overrides the model's own. With a horizon it may be 1, which it is where neither gives one. Without
    /// one, 1 asks for the total until the model's resting states.
    std::optional<double> discount = {};
    /// Without one, default_bound_precision or default_solver_precision.
    std::optional<double> precision = {};
    /// Whether a solver's precision is a difference of values, and not a share of the policy's value.
    bool absolute = false;
    RunLimits limits = {};
    /// 0 takes every core.
    unsigned threads = 0;
    std::uint64_t seed = 0;
    LpEngine lp = LpEngine::Auto;
    /// Whether the result is to have a certificate, which is made within the limits.
    bool proves = false;
    /// Overrides the model's own.
    std::optional<Index> horizon = {};
    /// For a horizon: one for each state, in the file's terms; or none.
    std::vector<double> terminal_values = {};
    /// With states to reach, it asks for the most probability of that, in place of the model's own objective.
    /// A state in both lists counts as reached.
    std::vector<Index> reach = {};
    std::vector<Index> avoid = {};
    bool operator==(const RunSpec&) const = default;
};

/// Nothing where the two give none that can be used; problem_with says why.
std::optional<Objective> objective_of(const RunSpec& spec, const Pomdp& model);

/// Why the run cannot start, as a sentence for the user; nothing when it can.
std::optional<std::string> problem_with(const RunSpec& spec, const Pomdp& model);

/// "TIB", or "SARSOP from TIB".
std::string name_of(const RunSpec& spec);

/// The words after `boundscope-cli` that repeat the run, unquoted. `model` is a path or a bundled name.
std::vector<std::string> command_arguments(const RunSpec& spec, std::string_view model);

}  // namespace boundscope
