#include "core/formats/policy/policy_file.hpp"

#include <fmt/format.h>

#include "core/formats/text/decode.hpp"
#include "core/support/atomic_file.hpp"

namespace boundscope {
namespace {

PolicyLoadResult read_as(const PolicyFormat& format, std::string_view text, const Pomdp& model) {
    ReadContext context(text, {});
    try {
        PolicyPtr policy = format.read(context, model);
        return {std::move(policy), context.diagnostics()};
    } catch (const ReadingEnded&) {
        return {nullptr, context.diagnostics()};
    }
}

const PolicyFormat& format_named_by(const std::filesystem::path& path, PolicyShape shape) {
    if (has_ending(path, ".dot") && shape == PolicyShape::Controller) return dot_format();
    const PolicyFormat* named = policy_formats().claiming(path);
    // Vectors have always been written under any name. Only .pg would pass them off as what they are not.
    if (named != nullptr &&
        (can_hold(*named, shape) || shape == PolicyShape::Controller || named->key == "pg"))
        return *named;
    return *std::ranges::find_if(policy_formats(),
                                 [&](const PolicyFormat& format) { return can_hold(format, shape); });
}

}  // namespace

PolicyLoadResult read_policy(std::string_view text, const Pomdp& model) {
    return read_as(policy_formats().of_text(text), text, model);
}

PolicyLoadResult load_policy(const std::filesystem::path& path, const Pomdp& model) {
    try {
        const std::string text = read_text_file(path);
        const PolicyFormat& told = policy_formats().of_text(text);
        // A graph whose first line is damaged must not pass for vectors.
        const bool is_graph = told.recognises == nullptr && has_ending(path, ".pg");
        return read_as(is_graph ? *policy_formats().of_key("pg") : told, text, model);
    } catch (const FileError& error) {
        return {nullptr, {{Severity::Error, 0, 0, error.what(), {}, DiagnosticKind::Unreadable}}};
    }
}

PolicyShape shape_of(const Policy& policy) {
    if (policy.is_controller()) return PolicyShape::Controller;
    return policy.horizon() ? PolicyShape::VectorsBySteps : PolicyShape::Vectors;
}

PolicyShape shape_under(const Objective& objective) {
    if (objective.has_goal()) return PolicyShape::Controller;
    return objective.is_finite() ? PolicyShape::VectorsBySteps : PolicyShape::Vectors;
}

bool can_hold(const PolicyFormat& format, PolicyShape shape) {
    return format.write != nullptr && format.holds_links == (shape == PolicyShape::Controller) &&
           (format.holds_steps || shape != PolicyShape::VectorsBySteps);
}

const PolicyFormat& policy_format_for(PolicyShape shape, const std::filesystem::path& path,
                                      const PolicyFormat* format) {
    if (format == nullptr) format = &format_named_by(path, shape);
    if (can_hold(*format, shape)) return *format;
    if (format->write == nullptr) throw FileError(fmt::format("{} files are only read", format->name));
    if (shape == PolicyShape::Controller) {
        throw FileError(fmt::format(
            "{} files cannot hold a controller's links, and its vectors alone may loop for ever; write .json "
            "or .pg",
            format->endings.front()));
    }
    if (format->holds_links) {
        throw FileError(
            fmt::format("{} files hold controllers, and this policy is alpha vectors; make a "
                        "controller of it first",
                        format->endings.front()));
    }
    throw FileError(fmt::format("{} files cannot hold a policy for a finite horizon", format->name));
}

std::vector<std::string> save_policy(const Policy& policy, const Pomdp& model, std::string_view model_name,
                                     const std::filesystem::path& path, const PolicyFormat* format) {
    const PolicyFormat& chosen = policy_format_for(shape_of(policy), path, format);
    write_text_file(path, [&](std::ostream& out) { chosen.write(policy, model, model_name, out); });
    return chosen.losses != nullptr ? chosen.losses(policy, model) : std::vector<std::string>();
}

}  // namespace boundscope
