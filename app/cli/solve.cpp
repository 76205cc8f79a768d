#include <fmt/format.h>

#include "app/cli/decision_output.hpp"
#include "app/cli/model_flags.hpp"
#include "app/cli/run_flags.hpp"
#include "core/formats/policy/policy_file.hpp"
#include "core/formats/text/text_table.hpp"
#include "core/formats/text/words.hpp"
#include "core/run/value_text.hpp"
#include "core/support/atomic_file.hpp"

namespace boundscope::cli {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

std::string solver_help() {
    std::string help;
    for (const SolverInfo& info : all_solvers())
        help += fmt::format("{}{}: {}", help.empty() ? "" : "\n", info.key, info.explanation);
    return help;
}

class SolveCommand {
public:
    explicit SolveCommand(CLI::App& command) : model_(command), trace_(command), certificate_(command) {
        command.add_option("--solver", solver_, solver_help())
            ->transform(CLI::IsMember(solver_keys(), CLI::ignore_case))
            ->capture_default_str();
        add_init_flag(command, init_);
        add_solver_flags(command, spec_);
        command.add_option("--output", output_, "Write the policy")
            ->check(output_file())
            ->type_name("POLICY");
        add_format_flag(command, policy_formats(), format_);
        add_run_flags(command, spec_, "The gap to reach, as a share of the policy's value (default 1e-3)");
    }

    void run(const std::stop_token& stop) {
        const ModelPtr& model = model_.load(stop, spec_.limits);
        model_.set_objective(spec_);
        spec_.solver = solver_from_key(solver_);
        spec_.bound = start_named(init_, spec_, *model);
        trace_.require_writable();
        certificate_.prepare(spec_);
        if (!output_.empty()) require_policy_writable(shape_under(model_.objective()), output_, format_);
        const RunResult result = execute_run(model, spec_, stop);
        if (model_.wants_json) {
            Json json = result_json(result);
            if (model_.has_start()) add_first_actions(result, json);
            print_json(json);
        } else {
            print_table(result);
            if (model_.has_start()) print_first_actions(result);
        }
        trace_.write(std::vector{RunRecord::of(result)});
        certificate_.write(result, !model_.wants_json);
        if (output_.empty()) return;
        write_policy(*result.policy, *result.model, model_.name, output_, format_, !model_.wants_json);
    }

private:
    Json result_json(const RunResult& result) const {
        return {{"model", model_.json()},
                {"solver", solver_},
                {"init", info_of(spec_.bound).key},
                {"lower", number_json(result.interval.lower.value_or(-infinity))},
                {"upper", number_json(result.interval.upper.value_or(infinity))},
                {"gap", number_json(result.relative_gap().value_or(infinity))},
                {"seconds", result.seconds},
                {"iterations", result.iterations},
                {"vectors", result.policy->vector_count_in_all_steps()},
                {"stop", key_of(result.stop)},
                {"reached", info_of(result.reached).key},
                {"remark", result.remark}};
    }

    void print_table(const RunResult& result) const {
        const ValueKind values = result.model->values();
        TextTable table{{"Solver", "Lower", "Upper", "Gap", "Time", "Status"}, {}};
        table.add_row({name_of(result.spec), lower_text(result.interval.lower.value_or(-infinity), 7),
                       upper_text(result.interval.upper.value_or(infinity), 7),
                       gap_text(result.relative_gap()), duration_text(result.seconds),
                       std::string(stop_text(result.stop))});
        fmt::print("{}\n\n{}\nThe optimal {} lies between the two, and the policy achieves the {} one. {}\n",
                   model_.headline(), format_table(table, TableFormat::Plain), noun_of(*result.model),
                   policy_side(values), result.remark);
    }

    ModelFlags model_;
    TraceFlag trace_;
    CertificateFlag certificate_;
    std::string solver_ = std::string(info_of(default_solver).key);
    std::string init_;
    std::string output_;
    const PolicyFormat* format_ = nullptr;
    RunSpec spec_;
};

}  // namespace

void add_solve(CLI::App& app, const std::stop_token& stop) {
    add_command<SolveCommand>(app, "solve", "Find a policy, and an interval that holds the optimal value",
                              stop);
}

}  // namespace boundscope::cli
