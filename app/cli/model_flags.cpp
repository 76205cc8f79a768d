#include "app/cli/model_flags.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "app/cli/progress_line.hpp"
#include "core/decisions/other_start.hpp"
#include "core/formats/belief_text.hpp"
#include "core/formats/policy/policy_file.hpp"
#include "core/formats/state_sets.hpp"
#include "core/formats/text/decode.hpp"
#include "core/formats/text/words.hpp"
#include "core/model/posing.hpp"
#include "core/run/model_source.hpp"
#include "core/run/value_text.hpp"
#include "core/support/atomic_file.hpp"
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

Belief belief_of(std::string_view flag, const std::string& text, const Pomdp& model) {
    TypedBelief typed = parse_belief_argument(text, model.states());
    if (!typed.problem.empty()) throw Exit{ExitCode::Usage, fmt::format("{}: {}", flag, typed.problem)};
    return std::move(typed.belief);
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
    command
        .add_option("--discount", discount,
                    "Overrides the model's own. 1 without a horizon asks for the total until the model rests")
        ->check(discount_number())
        ->type_name("G");
    command.add_option("--horizon", horizon, "The number of decisions, or inf. Overrides the model's own")
        ->transform(horizon_number())
        ->type_name("N");
    command
        .add_option("--terminal-values", terminal_values_,
                    "What each state is worth at the horizon: 1,0,-5 or goal:1,pit:-5")
        ->type_name("LIST");
    command.add_option("--const", constants_, "A PRISM model's constants: N=4,p=0.1")
        ->allow_extra_args(false)
        ->type_name("LIST");
    command
        .add_option(
            "--property", property_,
            "For PRISM and DRN: such as 'Pmax=? [ F \"goal\" ]', a listed one's name or number, or a file")
        ->type_name("TEXT");
    CLI::Option* reach =
        command
            .add_option("--reach", reach_, "Asks for the most probability of reaching these states or labels")
            ->type_name("STATES");
    command.add_option("--avoid", avoid_, "Without entering any of these first")
        ->type_name("STATES")
        ->needs(reach);
    command
        .add_option("--start", start_, "Overrides the model's own: a state, left:0.7,right:0.3, or 0.7,0.3")
        ->type_name("BELIEF");
    command.add_flag("--json", wants_json, "Print one JSON object");
}

ModelChoices choices_from(const std::vector<std::string>& constants, const std::string& property) {
    ModelChoices choices;
    try {
        for (const std::string& list : constants) add_constants(list, choices);
        std::error_code ignored;
        const bool is_file =
            property.find('.') != std::string::npos && std::filesystem::is_regular_file(property, ignored);
        (is_file ? choices.properties_file : choices.property) =
            is_file ? read_text_file(property) : property;
    } catch (const std::invalid_argument& problem) {
        throw Exit{ExitCode::Usage, fmt::format("--const: {}", problem.what())};
    } catch (const FileError& error) {
        throw Exit{ExitCode::UnusableInput, fmt::format("{}: {}", property, error.what())};
    }
    return choices;
}

ModelChoices ModelFlags::choices() const {
    ModelChoices choices = choices_from(constants_, property_);
    const bool is_timed = discount || horizon.value_or(no_horizon) != no_horizon;
    if (reach_ && (discount.value_or(1.0) != 1.0 || horizon.value_or(no_horizon) != no_horizon))
        throw Exit{ExitCode::Usage, "--reach has no discount and no horizon: leave out one or the other"};
    if (!is_timed && !reach_) return choices;
    if (!property_.empty() && property_ != no_property) {
        throw Exit{ExitCode::Usage,
                   fmt::format("--property and {} each say what is asked: leave out one or the other",
                               reach_     ? "--reach"
                               : discount ? "--discount"
                                          : "--horizon")};
    }
    choices.property = no_property;
    return choices;
}

const ModelPtr& ModelFlags::load_as_written(const std::stop_token& stop, const RunLimits& limits) {
    ProgressLine line;
    const auto show = [&](double done) { line.show(fmt::format("loading {:.0f}%", 100.0 * done)); };
    LoadResult loaded = open_model(name, {stop, show, false, choices(), LoadLimit(limits.memory_megabytes)});
    line.clear();
    return adopt(std::move(loaded), stop);
}

const ModelPtr& ModelFlags::adopt(LoadResult loaded, const std::stop_token& stop) {
    loaded_ = std::move(loaded);
    if (!loaded_.model && stop.stop_requested()) throw Exit{ExitCode::Failure, "cancelled while loading"};
    if (loaded_.model) find_goal();
    report_loading();
    if (!loaded_.model) throw Exit{ExitCode::UnusableInput, {}};
    if (start_) loaded_.model = with_start(*loaded_.model, belief_of("--start", *start_, *loaded_.model));
    return loaded_.model;
}

void ModelFlags::find_goal() {
    if (!loaded_.format->takes_choices && (!constants_.empty() || !property_.empty())) {
        throw Exit{ExitCode::Usage,
                   constants_.empty()
                       ? "--property is for PRISM and DRN models; others take --reach and --avoid"
                       : "--const is for PRISM models, and this is none"};
    }
    reach_states_ = states_of("--reach", reach_);
    avoid_states_ = states_of("--avoid", avoid_);
    if (reach_ && reach_states_.empty()) throw Exit{ExitCode::Usage, "--reach names no state"};
    goal_ = objective_of(
        {.discount = discount, .horizon = horizon, .reach = reach_states_, .avoid = avoid_states_},
        *loaded_.model);
    if (goal_ && !goal_->has_goal()) goal_.reset();
}

void ModelFlags::report_loading() {
    // A missing property is named by the commands that need one.
    if (discount || horizon || goal_ || loaded_.format->takes_choices) {
        std::erase_if(loaded_.diagnostics,
                      [](const Diagnostic& one) { return one.kind == DiagnosticKind::NeedsDiscount; });
    }
    if (goal_ && goal_->is_probability()) {
        std::erase_if(loaded_.diagnostics,
                      [](const Diagnostic& one) { return one.kind == DiagnosticKind::NoRewards; });
    }
    advise_on_constants();
    print_diagnostics(loaded_.diagnostics, input_name(name));
}

const ModelPtr& ModelFlags::load(const std::stop_token& stop, const RunLimits& limits) {
    load_as_written(stop, limits);
    posed_ = goal_ ? posed(loaded_.model, *goal_) : loaded_.model;
    return posed_;
}

void ModelFlags::advise_on_constants() {
    const ModelChoices given = choices();
    std::vector<std::string> missing;
    for (const OfferedChoices::Constant& constant : loaded_.offered.constants) {
        if (constant.usual.empty() && !given.constants.contains(constant.name))
            missing.push_back(constant.name + "=...");
    }
    for (Diagnostic& one : loaded_.diagnostics) {
        if (one.kind == DiagnosticKind::Constant && one.suggestion.empty() && !missing.empty())
            one.suggestion = fmt::format("Add --const {}", fmt::join(missing, ","));
    }
}

std::vector<Index> ModelFlags::states_of(std::string_view flag,
                                         const std::optional<std::string>& text) const {
    try {
        return text ? parse_states(*text, *loaded_.model) : std::vector<Index>();
    } catch (const std::invalid_argument& problem) {
        throw Exit{ExitCode::Usage, fmt::format("{}: {}", flag, problem.what())};
    }
}

std::optional<Index> ModelFlags::effective_horizon() const {
    return goal_ || horizon == no_horizon ? std::nullopt : horizon ? horizon : loaded_.model->horizon();
}

std::optional<double> ModelFlags::effective_discount() const {
    if (goal_) return 1.0;
    const std::optional<double> given = discount ? discount : loaded_.model->discount();
    return effective_horizon() ? given.value_or(1.0) : given;
}

ValueKind ModelFlags::values() const {
    return goal_ ? values_under(*loaded_.model, *goal_) : loaded_.model->values();
}

RunSpec ModelFlags::asked(bool varies_horizon) const {
    RunSpec spec{.discount = discount, .horizon = horizon, .reach = reach_states_, .avoid = avoid_states_};
    if (terminal_values_.empty()) return spec;
    if (!effective_horizon() && !varies_horizon)
        throw Exit{ExitCode::Usage, "--terminal-values needs --horizon"};
    try {
        spec.terminal_values = parse_terminal_values(terminal_values_, *loaded_.model);
    } catch (const std::invalid_argument& problem) {
        throw Exit{ExitCode::Usage, fmt::format("--terminal-values: {}", problem.what())};
    }
    return spec;
}

void ModelFlags::refuse_objective(const std::string& problem) const {
    const bool lacks_objective = !goal_ && !effective_horizon() && effective_discount().value_or(1.0) >= 1.0;
    if (lacks_objective && discount) throw Exit{ExitCode::Usage, "--discount 1: " + problem};
    Diagnostic refusal{Severity::Error, 1, 1, problem,
                       lacks_objective ? "Give it with --discount or --horizon." : ""};
    if (lacks_objective && loaded_.format->takes_choices) {
        refusal = {Severity::Error, 0, 0, "no property is chosen",
                   "Give one with --property, or else --reach, --discount or --horizon."};
        if (!offered().properties.empty()) refusal.suggestion += " The model allows, among others:";
        for (const std::string& property : offered().properties) refusal.suggestion += "\n  " + property;
    }
    print_diagnostics({refusal}, input_name(name));
    throw Exit{ExitCode::UnusableInput, {}};
}

Objective ModelFlags::objective() const {
    if (const auto problem = problem_with(asked(), *loaded_.model)) refuse_objective(*problem);
    return *objective_of(asked(), *loaded_.model);
}

void ModelFlags::set_objective(RunSpec& spec) const {
    spec.discount = objective().discount();
    spec.horizon = horizon;
    spec.terminal_values = asked().terminal_values;
    spec.reach = reach_states_;
    spec.avoid = avoid_states_;
}

PolicyPtr ModelFlags::load_policy_from(const std::string& path) const {
    const PolicyLoadResult loaded = load_policy(path, *posed_);
    print_diagnostics(loaded.diagnostics, input_name(path));
    if (!loaded.policy) throw Exit{ExitCode::UnusableInput, {}};
    if (loaded.policy->is_controller()) {
        // Its starts are for the model's own.
        if (!start_) return loaded.policy;
        return std::make_shared<const Policy>(
            Policy::bare_controller(loaded.policy->state_count(), loaded.policy->groups()[0].vectors, {}));
    }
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
            {"choices", model.choice_count()},
            {"goal", goal_ ? Json(goal_->text()) : Json()},
            {"discount", effective_discount() ? Json(*effective_discount()) : Json()},
            {"horizon", effective_horizon() ? Json(*effective_horizon()) : Json()},
            {"values", noun_of(values())},
            {"start_beliefs", model.start().size()},
            {"warnings", warnings},
            {"notes", notes}};
}

std::string ModelFlags::headline() const {
    const Pomdp& model = *loaded_.model;
    const std::string sizes = fmt::format(
        "{}: {}, {}, {}", input_name(name), counted(model.state_count(), "state"),
        counted(model.action_count(), "action"), counted(model.observation_count(), "observation"));
    if (goal_) return fmt::format("{}, {}", sizes, goal_->text());
    return fmt::format("{}, {}{}, {}s", sizes,
                       effective_horizon() ? counted(*effective_horizon(), "step") + ", " : "",
                       effective_discount() ? "discount " + exact_text(*effective_discount()) : "no discount",
                       noun_of(model.values()));
}

}  // namespace boundscope::cli
