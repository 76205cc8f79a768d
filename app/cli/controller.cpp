#include <fmt/format.h>

#include "app/cli/decision_output.hpp"
#include "app/cli/model_flags.hpp"
#include "app/cli/progress_line.hpp"
#include "app/cli/run_flags.hpp"
#include "core/controllers/search.hpp"
#include "core/decisions/advice.hpp"
#include "core/decisions/promise_text.hpp"
#include "core/formats/policy/controller_text.hpp"
#include "core/formats/text/words.hpp"
#include "core/run/value_text.hpp"

namespace boundscope::cli {
namespace {

/// The solver's share of the time. A small controller uses only the coarse lines of its policy.
constexpr double solver_share = 0.2;
constexpr std::size_t most_nodes_printed = 40;

class ControllerCommand {
public:
    explicit ControllerCommand(CLI::App& command) : model_(command) {
        command.add_option("--nodes", search_.most_nodes, "At most so many")
            ->required()
            ->check(whole_number(1, 2000))
            ->type_name("N");
        command.add_option("--timeout", seconds_, "Time limit, solving included")
            ->check(positive_number())
            ->type_name("SECONDS")
            ->capture_default_str();
        command.add_option("--policy", policy_, "Start from this policy, and do not solve")
            ->type_name("POLICY");
        command.add_option("--output", output_, "Write it as .pg, .dot or .json")
            ->check(output_file())
            ->type_name("FILE");
        command
            .add_option_function<std::string>(
                "--format",
                [this](const std::string& key) {
                    format_ = key == "dot" ? &dot_format() : policy_formats().of_key(key);
                },
                "By default as the name ends, otherwise JSON")
            ->transform(CLI::IsMember({"pg", "dot", "json"}, CLI::ignore_case));
        command.add_option("--seed", search_.seed)
            ->check(whole_number(0, std::numeric_limits<std::int64_t>::max()))
            ->type_name("N");
        command.add_option("--threads", search_.threads, "The default is every core")
            ->check(whole_number(1, 65536))
            ->type_name("N");
    }

    void run(const std::stop_token& stop) {
        const ModelPtr& model = model_.load(stop);
        const Objective objective = model_.objective();
        if (!output_.empty()) require_policy_writable(PolicyShape::Controller, output_, format_);
        Budget budget(stop, seconds_);
        const PolicyPtr policy =
            policy_.empty() ? solve(model, stop)
                            : ready_policy(*model, objective, model_.load_policy_from(policy_), budget);
        ProgressLine line;
        const auto show = [&](const ControllerLadder& ladder) {
            line.show(fmt::format("{} earn {}", counted(ladder.back().size(), "node"),
                                  policy_text(*model, ladder.back().value)));
        };
        const ValuedController found =
            find_controllers(*model, objective, *policy, search_, budget, show).back();
        line.clear();
        if (model_.wants_json) {
            print_json({{"model", model_.json()},
                        {"nodes", found.size()},
                        {"value", reward_json(*model, found.value)},
                        {"bound", search_.upper ? reward_json(*model, *search_.upper) : Json()},
                        {"seconds", budget.seconds_used()},
                        {"stop", key_of(budget.reason())}});
        } else {
            print(found, *model);
        }
        if (!output_.empty())
            write_policy(*found.policy, *model, model_.name, output_, format_, !model_.wants_json);
    }

private:
    PolicyPtr solve(const ModelPtr& model, const std::stop_token& stop) {
        RunSpec spec{.solver = default_solver,
                     .precision = 1e-4,
                     .limits = {.timeout_seconds = solver_share * seconds_},
                     .threads = search_.threads,
                     .seed = search_.seed};
        model_.set_objective(spec);
        const RunResult result = execute_run(model, spec, stop);
        if (const std::optional<double> bound = bound_of(result.interval, model->values()))
            search_.upper = model->in_file_terms(*bound);
        return result.policy;
    }

    void print(const ValuedController& found, const Pomdp& model) const {
        fmt::print("{}\n\n", model_.headline());
        if (found.size() <= most_nodes_printed)
            fmt::print("{}\n", format_table(controller_table(*found.policy, model), TableFormat::Plain));
        fmt::print("With {}, it is certified to achieve {}.", counted(found.size(), "node"),
                   promise_text(model, found.value));
        if (search_.upper)
            fmt::print(" No policy does better than {}.", bound_text(model, *search_.upper, 7));
        fmt::print("\n");
    }

    ModelFlags model_;
    ControllerSearch search_;
    double seconds_ = 10.0;
    std::string policy_;
    std::string output_;
    const PolicyFormat* format_ = nullptr;
};

}  // namespace

void add_controller(CLI::App& app, const std::stop_token& stop) {
    add_command<ControllerCommand>(app, "controller",
                                   "Find a small finite-state controller, and certify its value", stop);
}

}  // namespace boundscope::cli
