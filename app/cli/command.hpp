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
void add_verify(CLI::App& app, const std::stop_token& stop);
void add_simulate(CLI::App& app, const std::stop_token& stop);
void add_graph(CLI::App& app, const std::stop_token& stop);
void add_query(CLI::App& app, const std::stop_token& stop);
void add_controller(CLI::App& app, const std::stop_token& stop);
void add_convert(CLI::App& app, const std::stop_token& stop);
void add_generate(CLI::App& app, const std::stop_token& stop);
void add_experiment(CLI::App& app, const std::stop_token& stop);
void add_sweep(CLI::App& app, const std::stop_token& stop);

/// Marks an option as naming a file to write, which may be "-": `->check(output_file())`.
CLI::Validator output_file();
/// Refuses two uses of one "-". When one file goes to standard output, all else that is printed
/// goes to standard error.
void share_standard_streams(CLI::App& command);
/// For messages, in which "-" would puzzle.
std::string input_name(const std::string& path);
std::string output_name(const std::string& path);

/// Adds --format, with the formats that can be written. `chosen` stays null without it.
template <class Format>
void add_format_flag(CLI::App& command, const FormatTable<Format>& table, const Format*& chosen) {
    std::vector<std::string> keys;
    for (const Format* format : table.writable()) keys.emplace_back(format->key);
    command
        .add_option_function<std::string>(
            "--format", [&table, &chosen](const std::string& key) { chosen = table.of_key(key); },
            "By default " + table.naming_rule())
        ->transform(CLI::IsMember(keys, CLI::ignore_case));
}

/// Makes the subcommand call Command::run on a Command that has declared its flags.
template <class Command>
void add_command(CLI::App& app, const std::string& name, const std::string& description,
                 const std::stop_token& stop) {
    CLI::App& subcommand = *app.add_subcommand(name, description);
    subcommand.callback([&subcommand, command = std::make_shared<Command>(subcommand), stop] {
        share_standard_streams(subcommand);
        command->run(stop);
    });
}

/// An infinite value is the text "inf" or "-inf".
Json number_json(double value);
void print_json(const Json& json);
void print_diagnostics(const std::vector<Diagnostic>& diagnostics, std::string_view file);
/// What the file at `path` could not keep.
void print_losses(const std::vector<std::string>& losses, const std::string& path);

}  // namespace boundscope::cli
