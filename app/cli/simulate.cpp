#include <fmt/format.h>

#include "app/cli/decision_output.hpp"
#include "app/cli/model_flags.hpp"
#include "core/decisions/advice.hpp"
#include "core/decisions/simulation_text.hpp"
#include "core/formats/text/words.hpp"
#include "core/policy/simulation.hpp"
#include "core/run/value_text.hpp"

namespace boundscope::cli {
namespace {

class SimulateCommand {
public:
    explicit SimulateCommand(CLI::App& command) : model_(command) {
        command.add_option("--policy", policy_, policy_help())->required()->type_name("POLICY");
        command.add_option("--episodes", options_.episodes)
            ->check(whole_number(1, 100'000'000))
            ->type_name("N")
            ->capture_default_str();
        command
            .add_option(
                "--steps", options_.steps,
                "By default to the horizon, until the discount has fallen to 1e-5, or 100,000 for a goal")
            ->check(whole_number(1, 1'000'000'000))
            ->type_name("N");
        command.add_option("--seed", options_.seed)
            ->check(whole_number(0, std::numeric_limits<std::int64_t>::max()))
            ->type_name("N");
        command.add_option("--threads", options_.threads, "The default is every core")
            ->check(whole_number(1, 65536))
            ->type_name("N");
        command
            .add_option("--timeout", options_.timeout_seconds, "Report the episodes that are done by then")
            ->check(positive_number())
            ->type_name("SECONDS");
    }

    void run(const std::stop_token& stop) {
        const Pomdp& model = *model_.load(stop);
        options_.objective = model_.objective();
        PolicyPtr policy = model_.load_policy_from(policy_);
        // Only its values tell where a controller without starts begins.
        Budget budget(stop, options_.timeout_seconds);
        if (policy->starts().empty()) policy = ready_policy(model, options_.objective, policy, budget);
        const SimulationSummary summary =
            budget.exhausted() ? SimulationSummary() : simulate(model, *policy, options_, stop);
        if (summary.episodes == 0) throw Exit{ExitCode::Failure, "ended before the first episode did"};
        if (model_.wants_json) return print_json(json_of(summary, model));
        print(summary, model);
        if (!policy->is_controller() && !keeps_promises(*policy, options_.objective))
            fmt::print("This policy carries no guarantee.\n");
    }

private:
    Json json_of(const SimulationSummary& summary, const Pomdp& model) const {
        Json json{{"mean", reward_json(model, summary.mean)},
                  {"standard_error", summary.standard_error},
                  {"episodes", summary.episodes},
                  {"steps", summary.steps},
                  {"stop", key_of(summary.stop)}};
        if (!options_.objective.has_goal()) return json;
        const auto [arrived, failed, endless, cut_off] = summary.endings;
        json.update({{"arrived", arrived}, {"failed", failed}, {"endless", endless}, {"cut_off", cut_off}});
        return json;
    }

    void print(const SimulationSummary& summary, const Pomdp& model) const {
        const Objective& objective = options_.objective;
        const double mean = model.in_file_terms(summary.mean);
        const std::string quantity =
            objective.is_probability()
                ? "Probability of arriving"
                : fmt::format("Mean {} {}", objective.discount() < 1.0 ? "discounted" : "total",
                              noun_of(model.values()));
        fmt::print("{}\n\n{}: {:.6g} over {} of up to {}\n", model_.headline(), quantity, mean,
                   counted(summary.episodes, "episode"), counted(summary.steps, "step"));
        if (std::isfinite(mean)) {
            const auto [low, high] = confidence_interval(summary, objective);
            const double first = model.in_file_terms(low);
            const double second = model.in_file_terms(high);
            fmt::print("95% confidence interval: {:.6g} to {:.6g}\n", std::min(first, second),
                       std::max(first, second));
        }
        if (objective.has_goal()) fmt::print("{}\n", endings_text(summary, objective));
    }

    ModelFlags model_;
    std::string policy_;
    SimulationOptions options_;
};

}  // namespace

void add_simulate(CLI::App& app, const std::stop_token& stop) {
    add_command<SimulateCommand>(app, "simulate", "Estimate what a policy earns", stop);
}

}  // namespace boundscope::cli
