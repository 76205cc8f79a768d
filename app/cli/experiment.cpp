#include <fmt/format.h>
#include <fmt/ranges.h>

#include "app/cli/model_flags.hpp"
#include "app/cli/run_flags.hpp"
#include "core/experiment/cases.hpp"
#include "core/experiment/presets.hpp"
#include "core/experiment/results_file.hpp"
#include "core/experiment/runner.hpp"
#include "core/experiment/summary.hpp"
#include "core/run/value_text.hpp"
#include "core/support/atomic_file.hpp"
#include "core/support/numbers.hpp"

namespace boundscope::cli {
namespace {

class ExperimentCommand {
public:
    explicit ExperimentCommand(CLI::App& command) {
        std::vector<std::string> presets;
        for (const Preset& preset : all_presets()) presets.emplace_back(preset.key);
        std::vector<std::string> solvers = solver_keys();
        solvers.emplace_back("none");
        command.add_option("--output", output_, "The results. If it exists, the experiment resumes")
            ->required()
            ->check(output_file())
            ->type_name("FILE.csv");
        auto* preset = command
                           .add_option("--preset", preset_,
                                       "A table or figure of the paper; --timeout scales its budgets")
                           ->check(CLI::IsMember(presets));
        auto* models = command.add_option("--models", models_, "Files or bundled names, separated by commas")
                           ->delimiter(',');
        command.add_option("--model-folder", folders_, "Take benchmarks' files from here")
            ->check(CLI::ExistingDirectory)
            ->type_name("FOLDER");
        add_bound_list(command, "--bounds", bounds_)->excludes(preset);
        command
            .add_option("--solvers", solvers_, "Each starts from each bound; 'none' is the bound on its own")
            ->delimiter(',')
            ->transform(CLI::IsMember(solvers, CLI::ignore_case))
            ->capture_default_str()
            ->excludes(preset);
        add_objective_flags(command);
        command.add_option("--budgets", budgets_, "Also record each interval at these times")
            ->delimiter(',')
            ->check(positive_number())
            ->type_name("SECONDS");
        auto* shard = command.add_option("--shard", shard_, "Run only part I of N")->type_name("I/N");
        command.add_option("--merge", merged_, "Join the shards' results, and run nothing")
            ->delimiter(',')
            ->type_name("FILE.csv")
            ->excludes(preset)
            ->excludes(models)
            ->excludes(shard);
        command.add_option("--table", table_, "Also write the summary, as .md, .tex or .csv")
            ->check(output_file())
            ->type_name("FILE");
        command.add_flag("--json", wants_json_, "Print one JSON object");
        add_solver_flags(command, settings_);
        add_run_flags(command, settings_, "For bounds and solvers alike");
        command.footer("Without --timeout or --budgets, each solver's run ends after 60 s.");
    }

    void run(const std::stop_token& stop) {
        if (!table_.empty()) require_writable(table_);
        if (table_ == output_) throw Exit{ExitCode::Usage, "--table and --output must be different files"};
        const std::vector<ExperimentRow> rows = merged_.empty() ? run_all(stop) : merge();
        const TextTable summary = summarise(rows, natural_view(rows), !preset_.empty());
        if (!table_.empty()) write_atomically(table_, format_table(summary, table_format_of(table_)));
        if (wants_json_) {
            print_json({{"output", output_},
                        {"rows", rows.size()},
                        {"ran", ran_},
                        {"failed", failed_},
                        {"cancelled", stop.stop_requested()}});
        } else {
            fmt::print("{}\n* marks the best. {} has {} runs; {} ran now.\n",
                       format_table(summary, TableFormat::Plain), output_name(output_), rows.size(), ran_);
        }
        if (failed_ > 0)
            throw Exit{ExitCode::UnusableInput,
                       fmt::format("{} of the runs failed; the rest are saved", failed_)};
    }

private:
    void add_objective_flags(CLI::App& command) {
        command.add_option("--discounts,--discount", discounts_, "The default is each model's own")
            ->delimiter(',')
            ->check(discount_number())
            ->type_name("G");
        command
            .add_option("--horizons,--horizon", horizons_,
                        "Numbers of decisions, or inf. The default is each model's own")
            ->delimiter(',')
            ->transform(horizon_number())
            ->type_name("N");
        command
            .add_option("--terminal-values", settings_.terminal_values,
                        "One for each state, for the finite horizons")
            ->delimiter(',')
            ->allow_extra_args(false)
            ->check(number_between(-Objective::largest_terminal_size, Objective::largest_terminal_size,
                                   "a number"))
            ->type_name("LIST");
        command
            .add_option("--const", constants_, "PRISM constants, each with one value or several: N=4,5,6,R=1")
            ->allow_extra_args(false)
            ->type_name("LIST");
        command.add_option("--property", properties_, "For PRISM and DRN models. Repeat it for several")
            ->allow_extra_args(false)
            ->type_name("TEXT");
        command.add_option("--reach", reach_, "The most probability of reaching these states or labels")
            ->type_name("STATES");
        command.add_option("--avoid", avoid_, "Without entering any of these first")->type_name("STATES");
    }

    std::vector<ExperimentRow> merge() const {
        std::vector<std::filesystem::path> paths(merged_.begin(), merged_.end());
        std::error_code error;
        if (!is_stream(output_) && std::filesystem::file_size(output_, error) > 0 && !error)
            paths.emplace_back(output_);  // its own rows are not lost
        std::vector<ExperimentRow> rows = merge_results(paths);
        save_results(output_, rows);
        return rows;
    }

    Shard shard() const {
        const std::size_t slash = shard_.find('/');
        const auto number = parse_count(std::string_view(shard_).substr(0, slash));
        const auto count = slash == std::string::npos
                               ? std::nullopt
                               : parse_count(std::string_view(shard_).substr(slash + 1));
        if (!number || !count || *count == 0 || *number > *count)
            throw Exit{ExitCode::Usage, "--shard must be I/N, with I from 1 to N"};
        return {*number, *count};
    }

    Experiment experiment() const {
        const std::vector<std::filesystem::path> folders(folders_.begin(), folders_.end());
        Experiment experiment{{}, folders, {}, {}, {}, settings_, false};
        if (const Preset* preset = find_preset(preset_)) {
            const PresetExperiment scaled =
                scaled_preset(*preset, settings_.limits.timeout_seconds.value_or(preset->seconds), folders);
            if (!scaled.left_out.empty() && models_.empty()) {
                fmt::print(stderr,
                           "boundscope-cli: note: {} left out; give --model-folder with their files\n",
                           fmt::join(scaled.left_out, " and "));
            }
            experiment = scaled.experiment;
            experiment.settings = settings_;
            experiment.settings.limits.timeout_seconds = scaled.experiment.settings.limits.timeout_seconds;
            if (!settings_.precision) experiment.settings.precision = scaled.experiment.settings.precision;
        } else {
            std::vector<std::optional<SolverKind>> solvers;
            solvers.reserve(solvers_.size());
            for (const std::string& key : solvers_) solvers.push_back(solver_from_key(key));
            experiment.methods = all_pairs(bounds_named(bounds_), solvers);
            experiment.lets_bounds_finish = !settings_.limits.timeout_seconds && budgets_.empty();
            if (experiment.lets_bounds_finish) experiment.settings.limits.timeout_seconds = 60.0;
        }
        if (!models_.empty()) experiment.models = models_;
        if (!discounts_.empty()) experiment.discounts = discounts_;
        experiment.horizons = horizons_;
        for (const std::string& list : constants_) add_constant_lists(list, experiment.constants);
        experiment.properties = properties_;
        experiment.reach = reach_;
        experiment.avoid = avoid_;
        if (!budgets_.empty()) experiment.budgets = budgets_;
        std::ranges::sort(experiment.budgets);
        if (experiment.models.empty()) throw Exit{ExitCode::Usage, "give --models, --preset or --merge"};
        return experiment;
    }

    std::vector<ExperimentRow> run_all(const std::stop_token& stop) {
        std::string counter;
        const auto on_begin = [&](const ExperimentRow&, std::size_t done, std::size_t total) {
            counter = fmt::format("[{}/{}]", done + 1, total);
        };
        const auto on_row = [&](const ExperimentRow& row, const std::vector<ExperimentRow>&) {
            ++(row.stop ? ran_ : failed_);
            if (!row.stop) return fmt::print(stderr, "{}\n", row.remark);
            const std::string objective =
                !row.property.empty()
                    ? row.property
                    : fmt::format("{}discount {}",
                                  row.horizon ? fmt::format("horizon {}, ", *row.horizon) : "",
                                  *row.discount);
            fmt::print(stderr, "{} {}, {}{}, {}: {} after {}\n", counter, row.model,
                       row.constants.empty() ? "" : row.constants + ", ", objective, row.method.name(),
                       key_of(*row.stop), duration_text(row.seconds));
        };
        try {
            return run_experiment(experiment(), output_, shard(), stop, {on_begin, on_row});
        } catch (const std::invalid_argument& problem) {
            throw Exit{ExitCode::Usage, problem.what()};
        }
    }

    std::string output_;
    std::string preset_;
    std::vector<std::string> models_;
    std::vector<std::string> folders_;
    std::vector<std::string> bounds_{"fib", "tib", "etib"};
    std::vector<std::string> solvers_{"none"};
    std::vector<double> discounts_;
    std::vector<Index> horizons_;
    std::vector<std::string> constants_;
    std::vector<std::string> properties_;
    std::string reach_;
    std::string avoid_;
    std::vector<double> budgets_;
    std::string shard_ = "1/1";
    std::vector<std::string> merged_;
    std::string table_;
    bool wants_json_ = false;
    RunSpec settings_;
    std::size_t ran_ = 0;
    std::size_t failed_ = 0;
};

}  // namespace

void add_experiment(CLI::App& app, const std::stop_token& stop) {
    add_command<ExperimentCommand>(app, "experiment",
                                   "Run models x objectives x bounds x solvers, and keep the results", stop);
}

}  // namespace boundscope::cli
