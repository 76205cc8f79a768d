#include "app/cli/model_flags.hpp"

#include <fmt/format.h>

#include "app/cli/progress_line.hpp"
#include "core/formats/policy/policy_file.hpp"
#include "core/formats/text/words.hpp"
#include "core/run/model_source.hpp"
#include "core/run/value_text.hpp"
#include "core/support/numbers.hpp"

namespace boundscope::cli {

CLI::Validator number_between(double least, double most, const std::string& wording) {
    const auto check = [=](const std::string& text) {
        const std::optional<double> number = parse_number(text);
        return number && *number >= least && *number <= most ? std::string()
                                                             : fmt::format("'{}' is not {}", text, wording);
    };
    return {check, ""};
}

CLI::Validator positive_number() {
    return number_between(1e-300, 1e300, "a number above 0");
}

CLI::Validator whole_number(std::uint64_t least, std::uint64_t most) {
    const auto check = [=](const std::string& text) {
        const std::optional<std::uint64_t> count = parse_count(text);
        const bool looks_octal = text.size() > 1 && text[0] == '0';
        return count && *count >= least && *count <= most && !looks_octal
                   ? std::string()
                   : fmt::format("'{}' is not a whole number from {} to {}", text, least, most);
    };
    return {check, ""};
}

CLI::Validator discount_number() {
    return number_between(0.0, std::nextafter(1.0, 0.0), "a discount from 0 to below 1");
}

std::string policy_help() {
    return fmt::format("A policy in the format of {}, or - for standard input", policy_formats().names());
}

ModelFlags::ModelFlags(CLI::App& command) {
    command
        .add_option("MODEL", name,
                    fmt::format("A {} file, - for standard input, or a bundled model's name",
                                model_formats().names()))
        ->required();
    command.add_option("--discount", discount, "Overrides the model's own")
        ->check(discount_number())
        ->type_name("G");
    command.add_flag("--json", wants_json, "Print one JSON object");
}

const ModelPtr& ModelFlags::load(const std::stop_token& stop) {
    ProgressLine line;
    loaded_ = open_model(
        name, {stop, [&](double done) { line.show(fmt::format("loading {:.0f}%", 100.0 * done)); }, false});
    line.clear();
    if (discount) {
        std::erase_if(loaded_.diagnostics,
                      [](const Diagnostic& one) { return one.kind == DiagnosticKind::NeedsDiscount; });
    }
    if (!loaded_.model && stop.stop_requested()) throw Exit{ExitCode::Failure, "cancelled while loading"};
    print_diagnostics(loaded_.diagnostics, input_name(name));
    if (!loaded_.model) throw Exit{ExitCode::UnusableInput, {}};
    return loaded_.model;
}

double ModelFlags::usable_discount() const {
    if (const auto problem = problem_with({.discount = discount}, *loaded_.model)) {
        const bool lacks_discount = effective_discount().value_or(1.0) >= 1.0;
        print_diagnostics(
            {{Severity::Error, 1, 1, *problem + (lacks_discount ? " Give it with --discount." : ""), {}}},
            input_name(name));
        throw Exit{ExitCode::UnusableInput, {}};
    }
    return *effective_discount();
}

PolicyPtr ModelFlags::load_policy_from(const std::string& path) const {
    const PolicyLoadResult loaded = load_policy(path, *loaded_.model);
    print_diagnostics(loaded.diagnostics, input_name(path));
    if (!loaded.policy) throw Exit{ExitCode::UnusableInput, {}};
    return loaded.policy;
}

Json ModelFlags::json() const {
    const Pomdp& model = *loaded_.model;
    Json warnings = Json::array();
    Json notes = Json::array();
    for (const Diagnostic& diagnostic : loaded_.diagnostics) {
        (diagnostic.severity == Severity::Note ? notes : warnings)
            .push_back(describe(diagnostic, input_name(name)));
    }
    return {{"states", model.state_count()},
            {"actions", model.action_count()},
            {"observations", model.observation_count()},
            {"discount", effective_discount() ? Json(*effective_discount()) : Json()},
            {"values", noun_of(model.values())},
            {"start_beliefs", model.start().size()},
            {"warnings", warnings},
            {"notes", notes}};
}

std::string ModelFlags::headline() const {
    const Pomdp& model = *loaded_.model;
    return fmt::format("{}: {}, {}, {}, {}, {}s", input_name(name), counted(model.state_count(), "state"),
                       counted(model.action_count(), "action"),
                       counted(model.observation_count(), "observation"),
                       effective_discount() ? "discount " + exact_text(*effective_discount()) : "no discount",
                       noun_of(model.values()));
}

}  // namespace boundscope::cli
