#pragma once

#include <random>
#include <stop_token>

#include "core/model/objective.hpp"
#include "core/model/pomdp.hpp"
#include "core/policy/policy.hpp"
#include "core/support/stop_reason.hpp"

namespace boundscope {

struct SimulationOptions {
    Objective objective = Objective::discounted(0.95);
    std::size_t episodes = 1000;
    /// Without a number, as many as it takes for the discount to fall to 1e-5. No episode goes beyond the
    /// horizon, and only one that reaches it gets the terminal value.
    std::optional<std::size_t> steps = {};
    std::uint64_t seed = 0;
    unsigned threads = 0;
    std::optional<double> timeout_seconds = {};
};

/// A mean discounted return, as a reward.
struct ReturnEstimate {
    double mean = 0.0;
    double standard_error = 0.0;
    std::size_t episodes = 0;

    /// Half the width of the 95% confidence interval.
    double margin() const { return 1.96 * standard_error; }
};

/// The same seed gives the same summary on any number of threads. After a stop it has fewer episodes.
struct SimulationSummary : ReturnEstimate {
    std::size_t steps = 0;
    StopReason stop = StopReason::Converged;
    /// How the estimate settled, at a few hundred counts of episodes.
    std::vector<ReturnEstimate> history;
};

/// Throws std::invalid_argument with the text of policy_misfit.
SimulationSummary simulate(const Pomdp& model, const Policy& policy, const SimulationOptions& options,
                           const std::stop_token& stop = {});

/// The index of one entry, drawn by its probability.
Index draw_from(SparseView distribution, std::mt19937_64& random);
const StartBelief& draw_start(const Pomdp& model, std::mt19937_64& random);

}  // namespace boundscope
