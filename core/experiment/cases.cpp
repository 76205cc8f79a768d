#include "core/experiment/cases.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "core/formats/prism/reader.hpp"
#include "core/formats/text/words.hpp"
#include "core/run/model_source.hpp"
#include "core/support/atomic_file.hpp"

namespace boundscope {
namespace {

constexpr std::size_t most_combinations = 100'000;

/// Nothing for a model that takes no choices. One that cannot be read ahead is given them all, and answers
/// for them when it is run.
std::optional<std::set<std::string>> open_constants(const std::string& model, const Experiment& experiment,
                                                    const std::stop_token& stop) {
    std::set<std::string> names;
    try {
        if (model != "-" && !is_stream(model)) {
            const std::optional<ModelText> source =
                model_text(model, stop, experiment.model_folders,
                           LoadLimit(experiment.settings.limits.memory_megabytes));
            if (!source || !model_formats().of_text(source->text).takes_choices) return std::nullopt;
            for (const OfferedChoices::Constant& open : prism::constants_of(source->text).constants)
                names.insert(open.name);
            return names;
        }
    } catch (const FileError&) {
        // Its runs fail with the cause.
    } catch (const std::bad_alloc&) {
        // The same.
    }
    for (const ConstantValues& constant : experiment.constants) names.insert(constant.name);
    return names;
}

std::vector<std::string> combinations(const std::vector<ConstantValues>& constants,
                                      const std::set<std::string>& open) {
    std::vector<ModelChoices> all(1);
    for (const auto& [name, values] : constants) {
        if (!open.contains(name)) continue;
        if (all.size() * values.size() > most_combinations)
            throw std::invalid_argument("The constants have more than 100,000 combinations.");
        for (const ModelChoices& before : std::exchange(all, {})) {
            for (const std::string& value : values) all.emplace_back(before).constants[name] = value;
        }
    }
    std::vector<std::string> texts;
    std::ranges::transform(all, std::back_inserter(texts), constants_text);
    return texts;
}

}  // namespace

void add_constant_lists(std::string_view text, std::vector<ConstantValues>& constants) {
    for (bool has_name = false; !trimmed(text).empty(); has_name = true) {
        const std::string_view item = trimmed(text.substr(0, text.find(',')));
        text.remove_prefix(std::min(text.find(','), text.size() - 1) + 1);
        const std::size_t equals = item.find('=');
        const std::string value(trimmed(item.substr(equals + 1)));
        if (equals == 0 || value.empty() || value.find('=') != std::string::npos ||
            (!has_name && equals == std::string_view::npos))
            throw std::invalid_argument(fmt::format("{} is not NAME=VALUE.", in_quotes(item)));
        if (equals != std::string_view::npos) {
            const std::string name(trimmed(item.substr(0, equals)));
            if (std::ranges::count(constants, name, &ConstantValues::name) > 0)
                throw std::invalid_argument(
                    fmt::format("{} is given twice. List its values: N=4,5,6.", in_quotes(name)));
            constants.push_back({name, {}});
        }
        if (std::ranges::count(constants.back().values, value) == 0) constants.back().values.push_back(value);
    }
}

std::optional<std::string> conflict_in(const Experiment& experiment) {
    if (!experiment.properties.empty() && !experiment.reach.empty())
        return "Properties and states to reach each say what is asked. Leave out one or the other.";
    if (experiment.reach.empty() && !experiment.avoid.empty()) return "States to avoid need states to reach.";
    if ((!experiment.properties.empty() || !experiment.reach.empty()) && experiment.is_timed())
        return "A goal has no discount and no horizon. Leave out one or the other.";
    return std::nullopt;
}

std::vector<ModelCase> cases_of(const Experiment& experiment, const std::stop_token& stop) {
    if (const std::optional<std::string> conflict = conflict_in(experiment))
        throw std::invalid_argument(*conflict);
    const bool has_choices = !experiment.constants.empty() || !experiment.properties.empty();
    std::vector<ModelCase> cases;
    std::optional<std::set<std::string>> used;
    for (const std::string& model : experiment.models) {
        const auto open = has_choices ? open_constants(model, experiment, stop) : std::nullopt;
        if (!open) {
            cases.push_back({model});
            continue;
        }
        (used ? *used : used.emplace()).insert(open->begin(), open->end());
        for (const std::string& constants : combinations(experiment.constants, *open)) {
            if (experiment.properties.empty()) cases.push_back({model, constants});
            for (const std::string& property : experiment.properties)
                cases.push_back({model, constants, property});
        }
    }
    if (has_choices && !used)
        throw std::invalid_argument(
            "Constants and properties are for PRISM and DRN models, and these are none.");
    for (const ConstantValues& constant : experiment.constants) {
        if (!used->contains(constant.name))
            throw std::invalid_argument(
                fmt::format("No model leaves a constant {} open.", in_quotes(constant.name)));
    }
    return cases;
}

}  // namespace boundscope
