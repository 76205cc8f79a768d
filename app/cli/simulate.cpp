#include <fmt/format.h>

#include "app/cli/model_flags.hpp"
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
            .add_option("--steps", options_.steps,
                        "The default runs to the horizon, or until the discount has fallen to 1e-5")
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
        const SimulationSummary summary = simulate(model, *model_.load_policy_from(policy_), options_, stop);
        if (summary.episodes == 0) throw Exit{ExitCode::Failure, "ended before the first episode did"};
        const double mean = model.in_file_terms(summary.mean);
        if (model_.wants_json) {
            return print_json({{"mean", mean},
                               {"standard_error", summary.standard_error},
                               {"episodes", summary.episodes},
                               {"steps", summary.steps},
                               {"stop", key_of(summary.stop)}});
        }
        fmt::print(
            "{}\n\nMean {} {}: {:.6g} over {} of up to {}\n95% confidence interval: {:.6g} to "
            "{:.6g}\n",
            model_.headline(), options_.objective.discount() < 1.0 ? "discounted" : "total",
            noun_of(model.values()), mean, counted(summary.episodes, "episode"),
            counted(summary.steps, "step"), mean - summary.margin(), mean + summary.margin());
    }

private:
    ModelFlags model_;
    std::string policy_;
    SimulationOptions options_;
};

}  // namespace

void add_simulate(CLI::App& app, const std::stop_token& stop) {
    add_command<SimulateCommand>(app, "simulate", "Estimate what a policy earns", stop);
}

}  // namespace boundscope::cli
