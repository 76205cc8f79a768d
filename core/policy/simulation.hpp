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
    /// horizon, and only one that reaches it gets the terminal value. Under a goal, Objective::most_steps.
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

/// The 95% confidence interval. For a probability it is Wilson's, which is not empty when all episodes end
/// alike, and stays within what is possible.
std::pair<double, double> confidence_interval(const ReturnEstimate& estimate, const Objective& objective);

/// What became of the episodes, under a goal.
struct Endings {
    std::size_t arrived = 0;
    /// They entered a state to avoid.
    std::size_t failed = 0;
    /// They were shown never to end, and are worth Objective::value_of_missing.
    std::size_t endless = 0;
    /// They ran out of steps, and count for what they had earned by then.
    std::size_t cut_off = 0;
};

/// The same seed gives the same summary on any number of threads. After a stop it has fewer episodes.
struct SimulationSummary : ReturnEstimate {
    std::size_t steps = 0;
    StopReason stop = StopReason::Converged;
    /// How the estimate settled, at a few hundred counts of episodes.
    std::vector<ReturnEstimate> history;
    /// Under a goal only. One endless episode can make the mean infinite; there is no history then.
    Endings endings;
};

/// A controller follows its links. Under a goal the model must be posed.
/// Throws std::invalid_argument with the text of policy_misfit.
SimulationSummary simulate(const Pomdp& model, const Policy& policy, const SimulationOptions& options,
                           const std::stop_token& stop = {});

/// The index of one entry, drawn by its probability.
Index draw_from(SparseView distribution, std::mt19937_64& random);
const StartBelief& draw_start(const Pomdp& model, std::mt19937_64& random);

}  // namespace boundscope
