#include <fmt/format.h>

#include <cmath>

#include "app/cli/command.hpp"
#include "core/support/atomic_file.hpp"

namespace boundscope::cli {
namespace {

constexpr const char* output_mark = "output file";

bool names_an_output(CLI::Option& option) {
    try {
        return option.get_validator(output_mark) != nullptr;
    } catch (const CLI::OptionNotFound&) {
        return false;
    }
}

}  // namespace

CLI::Validator output_file() {
    return {[](const std::string&) { return std::string(); }, "", output_mark};
}

void share_standard_streams(CLI::App& command) {
    std::vector<std::string> readers;
    std::vector<std::string> writers;
    bool wants_json = false;
    bool has_dash_output = false;
    for (CLI::Option* option : command.get_options()) {
        const bool is_output = names_an_output(*option);
        for (const std::string& value : option->results()) {
            if (is_output && !value.empty() && is_standard_output(value))
                writers.push_back(option->get_name());
            has_dash_output = has_dash_output || (is_output && value == "-");
            if (!is_output && value == "-") readers.push_back(option->get_name());
        }
        wants_json = wants_json || (option->check_name("--json") && option->count() > 0);
    }
    if (!writers.empty() && wants_json) writers.emplace_back("--json");
    const auto require_one = [](const std::vector<std::string>& users, std::string_view stream) {
        if (users.size() < 2) return;
        throw Exit{ExitCode::Usage,
                   fmt::format("{} and {} cannot both use standard {}; give one of them a file", users[0],
                               users[1], stream)};
    };
    require_one(readers, "input");
    // Release 1.0.0 let /dev/stdout be shared, with one output after the other.
    if (has_dash_output) require_one(writers, "output");
    if (writers.size() == 1) reserve_standard_output();
}

std::string input_name(const std::string& path) {
    return path == "-" ? "standard input" : path;
}

std::string output_name(const std::string& path) {
    return path == "-" ? "standard output" : path;
}

Json number_json(double value) {
    return std::isinf(value) ? Json(value > 0.0 ? "inf" : "-inf") : Json(value);
}

void print_json(const Json& json) {
    fmt::print("{}\n", json.dump(2, ' ', false, Json::error_handler_t::replace));
}

void print_diagnostics(const std::vector<Diagnostic>& diagnostics, std::string_view file) {
    for (const Diagnostic& diagnostic : diagnostics) fmt::print(stderr, "{}\n", describe(diagnostic, file));
}

void print_losses(const std::vector<std::string>& losses, const std::string& path) {
    for (const std::string& loss : losses)
        print_diagnostics({{Severity::Warning, 0, 0, loss, {}, DiagnosticKind::Loss}}, output_name(path));
}

}  // namespace boundscope::cli
