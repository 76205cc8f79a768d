#include "core/formats/policy/policy_file.hpp"

#include <fmt/format.h>

#include "core/formats/text/decode.hpp"
#include "core/support/atomic_file.hpp"

namespace boundscope {

PolicyLoadResult read_policy(std::string_view text, const Pomdp& model) {
    ReadContext context(text, {});
    try {
        PolicyPtr policy = policy_formats().of_text(text).read(context, model);
        return {std::move(policy), context.diagnostics()};
    } catch (const ReadingEnded&) {
        return {nullptr, context.diagnostics()};
    }
}

PolicyLoadResult load_policy(const std::filesystem::path& path, const Pomdp& model) {
    try {
        return read_policy(read_text_file(path), model);
    } catch (const FileError& error) {
        return {nullptr, {{Severity::Error, 0, 0, error.what(), {}, DiagnosticKind::Unreadable}}};
    }
}

void save_policy(const Policy& policy, const Pomdp& model, std::string_view model_name,
                 const std::filesystem::path& path, const PolicyFormat* format) {
    if (format == nullptr) {
        format = &policy_formats().of_name(path);
        for (const PolicyFormat* other : policy_formats().writable()) {
            if (policy.horizon() && !format->holds_steps) format = other;
        }
    }
    if (policy.horizon() && !format->holds_steps)
        throw FileError(fmt::format("{} files cannot hold a policy for a finite horizon", format->name));
    if (format->write == nullptr) throw FileError(fmt::format("{} files are only read", format->name));
    write_text_file(path, [&](std::ostream& out) { format->write(policy, model, model_name, out); });
}

}  // namespace boundscope
