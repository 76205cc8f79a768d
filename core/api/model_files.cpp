#include <sstream>

#include "core/api/internals.hpp"
#include "core/formats/text/decode.hpp"
#include "core/run/model_source.hpp"
#include "core/saved/workspace.hpp"
#include "core/support/atomic_file.hpp"

namespace boundscope::api {
namespace {

constexpr std::string_view written_title = "Written by Boundscope";

/// The text of a model that has none. Its goal goes into the settings, if they can hold it.
std::vector<std::string> write_text(const Pomdp& model, SavedModel& saved, RunSpec& settings) {
    PomdpParts parts = model.parts();
    if (parts.goal && parts.goal->kind == GoalKind::MostProbability && settings.reach.empty()) {
        settings.reach = parts.goal->reach;
        settings.avoid = parts.goal->avoid;
    }
    if (!settings.reach.empty()) parts.goal.reset();
    std::ostringstream text;
    std::vector<std::string> losses =
        write_model(Pomdp(std::move(parts)), model_formats().usual(), written_title, text);
    saved.text = std::move(text).str();
    return losses;
}

/// Without a text, the model is a generated one.
Model model_of(std::string_view name, std::optional<ModelText> source, const OpenOptions& options) {
    LoadControl control{
        .stop = options.stop, .on_progress = {}, .choices = {options.constants, options.property}};
    if (source) control.choices.properties_file = source->properties;
    const LoadResult loaded = source ? read_model(source->text, control) : open_model(name, control);
    if (!loaded.model && options.stop.stop_requested()) throw Error("stopped while loading");
    if (!loaded.model) throw error_of(loaded.diagnostics, name);
    std::shared_ptr<const Program> program;
    if (source && loaded.format->takes_choices) {
        program = std::make_shared<const Program>(Program{std::move(source->text), control.choices});
    } else if (!options.constants.empty() || !options.property.empty()) {
        throw Error(std::string(name) + ": only PRISM and DRN models have constants and properties");
    }
    return Internals::make<Model>({.model = loaded.model,
                                   .name = std::string(name),
                                   .warnings = described(loaded.diagnostics, Severity::Warning, name),
                                   .program = std::move(program),
                                   .is_generated = !source});
}

std::optional<ModelText> source_of(std::string_view name, const std::stop_token& stop) {
    try {
        return model_text(name, stop);
    } catch (const FileError& error) {
        throw Error(describe({Severity::Error, 1, 1, error.what(), {}}, name));
    }
}

}  // namespace

Model Model::open(std::string_view file_or_name) {
    return open_with(file_or_name, {});
}

Model Model::parse(std::string_view text) {
    return parse_with(text, {});
}

Model Model::open_with(std::string_view file_or_name, const OpenOptions& options) {
    return with_public_errors(
        [&] { return model_of(file_or_name, source_of(file_or_name, options.stop), options); });
}

Model Model::parse_with(std::string_view text, const OpenOptions& options) {
    return with_public_errors([&] {
        return model_of("text", ModelText{decode_text(std::string(text)), {}}, options);
    });
}

std::vector<std::string> Model::save(const std::filesystem::path& path) const {
    std::vector<std::string> losses =
        with_public_errors([&] { return save_model(*contents_->as_asked(), written_title, path); });
    if (!contents_->asked.terminal_values.empty())
        losses.emplace_back("no model format has terminal values, so give them with each run");
    return losses;
}

std::vector<std::string> Model::save_workspace(const std::filesystem::path& path) const {
    return with_public_errors([&] {
        Workspace workspace;
        workspace.plan.settings = contents_->asked;
        SavedModel& saved = workspace.models.emplace_back();
        saved.title = std::filesystem::path(contents_->name).filename().string();
        std::vector<std::string> losses;
        if (contents_->program) {
            saved.text = contents_->program->text;
            saved.choices = contents_->program->choices;
        } else {
            losses = write_text(*contents_->model, saved, workspace.plan.settings);
        }
        boundscope::save_workspace(workspace, path);
        return losses;
    });
}

}  // namespace boundscope::api
