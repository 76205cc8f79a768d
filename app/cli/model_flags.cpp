#include "app/cli/model_flags.hpp"

#include <fmt/format.h>

#include "app/cli/progress_line.hpp"
#include "core/formats/belief_text.hpp"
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
    return number_between(0.0, 1.0, "a discount from 0 to 1");
}

CLI::Validator horizon_number() {
    const auto check = [](std::string& text) {
        if (!equal_ignoring_case(text, "inf")) return whole_number(1, Objective::most_steps)(text);
        text = std::to_string(no_horizon);
        return std::string();
    };
    return {check, ""};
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
    command.add_option("--discount", discount, "Overrides the model's own. Only with a horizon may it be 1")
        ->check(discount_number())
        ->type_name("G");
    command.add_option("--horizon", horizon, "The number of decisions, or inf. Overrides the model's own")
        ->transform(horizon_number())
        ->type_name("N");
    command
        .add_option("--terminal-values", terminal_values_,
                    "What each state is worth at the horizon: 1,0,-5 or goal:1,pit:-5")
        ->type_name("LIST");
    command.add_flag("--json", wants_json, "Print one JSON object");
}

const ModelPtr& ModelFlags::load(const std::stop_token& stop) {
    ProgressLine line;
    loaded_ = open_model(
        name, {stop, [&](double done) { line.show(fmt::format("loading {:.0f}%", 100.0 * done)); }, false});
    line.clear();
    if (discount || horizon) {
        std::erase_if(loaded_.diagnostics,
                      [](const Diagnostic& one) { return one.kind == DiagnosticKind::NeedsDiscount; });
    }
    if (!loaded_.model && stop.stop_requested()) throw Exit{ExitCode::Failure, "cancelled while loading"};
    print_diagnostics(loaded_.diagnostics, input_name(name));
    if (!loaded_.model) throw Exit{ExitCode::UnusableInput, {}};
    return loaded_.model;
}

std::optional<Index> ModelFlags::effective_horizon() const {
    return horizon == no_horizon ? std::nullopt : horizon ? horizon : loaded_.model->horizon();
}

std::optional<double> ModelFlags::effective_discount() const {
    const std::optional<double> given = discount ? discount : loaded_.model->discount();
    return effective_horizon() ? given.value_or(1.0) : given;
}

RunSpec ModelFlags::asked() const {
    RunSpec spec{.discount = discount, .horizon = horizon};
    if (discount == 1.0 && !effective_horizon()) throw Exit{ExitCode::Usage, "--discount 1 needs --horizon"};
    if (terminal_values_.empty()) return spec;
    if (!effective_horizon()) throw Exit{ExitCode::Usage, "--terminal-values needs --horizon"};
    try {
        spec.terminal_values = parse_terminal_values(terminal_values_, *loaded_.model);
    } catch (const std::invalid_argument& problem) {
        throw Exit{ExitCode::Usage, fmt::format("--terminal-values: {}", problem.what())};
    }
    return spec;
}

Objective ModelFlags::objective() const {
    if (const auto problem = problem_with(asked(), *loaded_.model)) {
        const bool lacks_objective = !effective_horizon() && effective_discount().value_or(1.0) >= 1.0;
        print_diagnostics({{Severity::Error,
                            1,
                            1,
                            *problem + (lacks_objective ? " Give it with --discount or --horizon." : ""),
                            {}}},
                          input_name(name));
        throw Exit{ExitCode::UnusableInput, {}};
    }
    return *objective_of(asked(), *loaded_.model);
}

void ModelFlags::set_objective(RunSpec& spec) const {
    spec.discount = objective().discount();
    spec.horizon = horizon;
    spec.terminal_values = asked().terminal_values;
}

PolicyPtr ModelFlags::load_policy_from(const std::string& path) const {
    const PolicyLoadResult loaded = load_policy(path, *loaded_.model);
    print_diagnostics(loaded.diagnostics, input_name(path));
    if (!loaded.policy) throw Exit{ExitCode::UnusableInput, {}};
    if (loaded.policy->horizon() == effective_horizon()) return loaded.policy;
    const Objective wanted =
        effective_horizon() ? Objective::finite(1.0, *effective_horizon()) : Objective::discounted(0.0);
    const std::string advice = loaded.policy->horizon()
                                   ? fmt::format("Give --horizon {}.", *loaded.policy->horizon())
                                   : "Give --horizon inf; --steps ends a simulation early.";
    print_diagnostics(
        {{Severity::Error, 0, 0, *policy_misfit(*loaded.policy, wanted), advice, DiagnosticKind::Misfit}},
        input_name(path));
    throw Exit{ExitCode::UnusableInput, {}};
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
            {"horizon", effective_horizon() ? Json(*effective_horizon()) : Json()},
            {"values", noun_of(model.values())},
            {"start_beliefs", model.start().size()},
            {"warnings", warnings},
            {"notes", notes}};
}

std::string ModelFlags::headline() const {
    const Pomdp& model = *loaded_.model;
    return fmt::format("{}: {}, {}, {}, {}{}, {}s", input_name(name), counted(model.state_count(), "state"),
                       counted(model.action_count(), "action"),
                       counted(model.observation_count(), "observation"),
                       effective_horizon() ? counted(*effective_horizon(), "step") + ", " : "",
                       effective_discount() ? "discount " + exact_text(*effective_discount()) : "no discount",
                       noun_of(model.values()));
}

}  // namespace boundscope::cli
