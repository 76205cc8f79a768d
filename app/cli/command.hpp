#pragma once

#include <CLI/CLI.hpp>
#include <nlohmann/json.hpp>
#include <stop_token>

#include "core/formats/model_file.hpp"
#include "core/run/run_spec.hpp"

namespace boundscope::cli {

enum class ExitCode { Result = 0, Failure = 1, Usage = 2, UnusableInput = 3 };

/// Ends the program. An empty message means that the cause has been printed.
struct Exit {
    ExitCode code = ExitCode::Failure;
    std::string message;
};

using Json = nlohmann::ordered_json;

/// Each adds one subcommand, which runs when it is parsed.
void add_info(CLI::App& app, const std::stop_token& stop);
void add_bounds(CLI::App& app, const std::stop_token& stop);
void add_solve(CLI::App& app, const std::stop_token& stop);
void add_simulate(CLI::App& app, const std::stop_token& stop);
void add_graph(CLI::App& app, const std::stop_token& stop);
void add_convert(CLI::App& app, const std::stop_token& stop);
void add_generate(CLI::App& app, const std::stop_token& stop);
void add_experiment(CLI::App& app, const std::stop_token& stop);

/// Makes the subcommand call Command::run on a Command that has declared its flags.
template <class Command>
void add_command(CLI::App& app, const std::string& name, const std::string& description,
                 const std::stop_token& stop) {
    CLI::App& subcommand = *app.add_subcommand(name, description);
    subcommand.callback([command = std::make_shared<Command>(subcommand), stop] { command->run(stop); });
}

void print_json(const Json& json);
void print_diagnostics(const std::vector<Diagnostic>& diagnostics, std::string_view file);

}  // namespace boundscope::cli
