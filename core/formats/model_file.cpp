#include "core/formats/model_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/formats/text/decode.hpp"
#include "core/formats/text/words.hpp"
#include "core/support/atomic_file.hpp"

namespace boundscope {
namespace {

/// No format that is written has goals, labels, or actions that are not always available.
void add_losses_of_choices(const Pomdp& model, std::vector<std::string>& losses) {
    // A longer list is of no use on a command line.
    constexpr std::size_t most_listed = 24;
    if (const std::optional<Goal>& goal = model.goal()) {
        std::string loss =
            fmt::format("This format has no goals, so {} is left out, and nothing ends at its target.",
                        goal->text.empty() ? "the goal" : goal->text);
        if (goal->kind == GoalKind::MostProbability && !goal->reach.empty() &&
            goal->reach.size() + goal->avoid.size() <= most_listed) {
            loss += fmt::format(" Ask it with --reach {}{}{}.", fmt::join(goal->reach, ","),
                                goal->avoid.empty() ? "" : " --avoid ", fmt::join(goal->avoid, ","));
        }
        losses.push_back(std::move(loss));
    }
    if (!model.parts().labels.empty()) {
        losses.push_back(fmt::format("This format has no labels, so those such as {} are left out.",
                                     in_quotes(model.parts().labels[0].name)));
    }
    if (model.choice_count() < model.parts().rewards.size()) {
        losses.emplace_back(
            "This format offers every action everywhere. One that was not available now does what the "
            "state's "
            "first available action does, which changes no value.");
    }
}

}  // namespace

Diagnostic out_of_memory(const LoadControl& control) {
    if (!control.memory.megabytes())
        return {Severity::Error,         1, 1, "the model needs more memory than is free", {},
                DiagnosticKind::TooLarge};
    return {Severity::Error,
            1,
            1,
            fmt::format("loading the model needs more than the memory limit of {} MB",
                        *control.memory.megabytes()),
            "Raise the limit.",
            DiagnosticKind::TooLarge};
}

LoadResult read_model(std::string_view text, const LoadControl& control) {
    ReadContext context(text, control);
    LoadResult result;
    result.format = &model_formats().of_text(text);
    try {
        result.model = result.format->read(context);
        context.end_if_errors();
    } catch (const ReadingEnded&) {
        result.model = nullptr;
    } catch (const std::invalid_argument& fault) {  // Pomdp's own checks, where a reader left one out
        return {nullptr, nullptr, {{Severity::Error, 1, 1, fault.what(), {}}}, result.format};
    } catch (const std::bad_alloc&) {
        return {nullptr, nullptr, {out_of_memory(control)}, result.format};
    }
    if (control.stop.stop_requested()) return {};
    result.draft = context.draft();
    result.offered = std::move(context.offered());
    result.diagnostics = context.diagnostics();
    return result;
}

std::optional<std::filesystem::path> properties_path_beside(const std::filesystem::path& model) {
    if (model == "-" || model.empty()) return std::nullopt;
    std::filesystem::path name = model;
    if (name.extension() == ".gz") name.replace_extension();
    for (const std::filesystem::path& stem : {std::filesystem::path(name).replace_extension(), name}) {
        for (const char* ending : {".props", ".pctl", ".prop"}) {
            std::error_code ignored;
            std::filesystem::path path = std::filesystem::path(stem).concat(ending);
            if (path != model && std::filesystem::is_regular_file(path, ignored)) return path;
        }
    }
    return std::nullopt;
}

std::string properties_beside(const std::filesystem::path& model) {
    const std::optional<std::filesystem::path> path = properties_path_beside(model);
    try {
        return path ? read_text_file(*path) : std::string();
    } catch (const FileError& error) {
        throw FileError(fmt::format("the properties file {}: {}", path->filename().string(), error.what()));
    }
}

LoadResult load_model(const std::filesystem::path& path, const LoadControl& control) {
    try {
        const std::string text = read_text_file(path, control.stop, control.memory.bytes_left());
        LoadControl with_file = control;
        if (control.choices.properties_file.empty() && model_formats().of_text(text).takes_choices)
            with_file.choices.properties_file = properties_beside(path);
        return read_model(text, with_file);
    } catch (const FileError& error) {
        std::error_code ignored;
        const std::size_t place = path == "-" || std::filesystem::exists(path, ignored) ? 1 : 0;
        return {nullptr,
                nullptr,
                {{Severity::Error, place, place, error.what(), {}, DiagnosticKind::Unreadable}}};
    } catch (const std::bad_alloc&) {
        return {nullptr, nullptr, {out_of_memory(control)}};
    }
}

std::vector<std::string> write_model(const Pomdp& model, const ModelFormat& format, std::string_view title,
                                     std::ostream& out) {
    if (format.write == nullptr) throw FileError(fmt::format("{} files are only read", format.name));
    const Index hidden_count = model.state_count() / model.parts().visible_count;
    Index last_visible = no_index;
    for (const StartBelief& start : model.start()) {
        const Index visible = start.belief.indices.front() / hidden_count;
        if (visible != start.belief.indices.back() / hidden_count ||
            (last_visible != no_index && visible <= last_visible)) {
            throw FileError("a file can tell start beliefs apart only by fully observed variables");
        }
        last_visible = visible;
    }
    std::vector<std::string> losses = format.write(model, title, out);
    add_losses_of_choices(model, losses);
    return losses;
}

std::vector<std::string> save_model(const Pomdp& model, std::string_view title,
                                    const std::filesystem::path& path, const ModelFormat* format) {
    if (format == nullptr) format = &model_formats().of_name(path);
    std::vector<std::string> losses;
    write_text_file(path, [&](std::ostream& out) { losses = write_model(model, *format, title, out); });
    return losses;
}

}  // namespace boundscope
